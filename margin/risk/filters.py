from margin.risk.models import AssumptionSet, Election, RiskFile
from tabular.web.filters import FilterSet, SearchFilter


class ElectionFilters(FilterSet):
    q = SearchFilter("account__number", "account__participant__code", "account__participant__name")

    class Meta:
        model = Election
        fields = ["q", "method", "status"]


class RiskFileFilters(FilterSet):
    class Meta:
        model = RiskFile
        fields = ["date"]


class AssumptionSetFilters(FilterSet):
    class Meta:
        model = AssumptionSet
        fields = ["status"]
