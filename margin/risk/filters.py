from margin.risk.models import AssumptionSet, Election
from tabular.web.filters import FilterSet, SearchFilter


class ElectionFilters(FilterSet):
    q = SearchFilter("account__number", "account__participant__code", "account__participant__name")

    class Meta:
        model = Election
        fields = ["q", "method", "status"]


class AssumptionSetFilters(FilterSet):
    class Meta:
        model = AssumptionSet
        fields = ["status"]
