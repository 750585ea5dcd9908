"""The filters that the pages and the API share."""

import django_filters
from django.utils.translation import gettext_lazy as _

from margin.limits.models import Total
from margin.limits.subjects import SIDE_CHOICES
from tabular.web.filters import FilterSet, SearchFilter


class TotalFilters(FilterSet):
    q = SearchFilter("holder_name")
    side = django_filters.ChoiceFilter(label=_("Side"), choices=SIDE_CHOICES)

    class Meta:
        model = Total
        fields = ["q", "participant", "underlying", "side", "status"]
