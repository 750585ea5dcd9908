"""The filters that the pages and the API share."""

from margin.house.models import HouseRate
from tabular.web.filters import FilterSet, SearchFilter


class HouseRateFilters(FilterSet):
    q = SearchFilter("underlying__symbol", "note")

    class Meta:
        model = HouseRate
        fields = ["q", "participant"]
