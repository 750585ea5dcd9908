from margin.rulebooks.models import ParameterValue, SpecialRequirement
from tabular.web.filters import FilterSet, SearchFilter


class AmendmentFilters(FilterSet):
    class Meta:
        model = ParameterValue
        fields = ["rulebook", "parameter"]


class SpecialFilters(FilterSet):
    q = SearchFilter("reference", "underlying__symbol", "series__product__symbol", "account__number")

    class Meta:
        model = SpecialRequirement
        fields = ["q", "side", "holders"]
