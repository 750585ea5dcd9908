"""The filters that the pages and the API share."""

from margin.limits.holders.models import HolderGroup, JointHolder
from tabular.web.filters import FilterSet, KeyFilter, SearchFilter


class GroupFilters(FilterSet):
    q = SearchFilter("name")

    class Meta:
        model = HolderGroup
        fields = ["q", "participant", "reason"]


class JointHolderFilters(FilterSet):
    q = SearchFilter("account__number", "client__name", "client__reference")
    account = KeyFilter()

    class Meta:
        model = JointHolder
        fields = ["q", "account"]
