"""The filters that the pages and the API share."""

import django_filters
from django.utils.translation import gettext_lazy as _

from margin.crosses.models import Cross
from tabular.web.filters import FilterSet, SearchFilter


class CrossFilters(FilterSet):
    q = SearchFilter("reference", "symbol")
    is_improper = django_filters.BooleanFilter(label=_("Outside the procedure"))

    class Meta:
        model = Cross
        fields = ["q", "participant", "product", "date"]
