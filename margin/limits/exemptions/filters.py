"""The filters that the pages and the API share."""

from margin.limits.exemptions.models import Exemption
from tabular.web.filters import FilterSet, SearchFilter


class ExemptionFilters(FilterSet):
    q = SearchFilter("client__name", "client__reference")

    class Meta:
        model = Exemption
        fields = ["q", "participant", "underlying", "status"]
