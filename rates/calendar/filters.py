"""The filters that the pages and the API share."""

import django_filters
from django.utils.translation import gettext_lazy as _

from rates.calendar.days import FIRST_YEAR, LAST_YEAR
from rates.calendar.models import Holiday
from tabular.web.filters import FilterSet, SearchFilter


class HolidayFilters(FilterSet):
    q = SearchFilter("name_en", "name_fr")
    year = django_filters.ChoiceFilter(
        "date__year", label=_("Year"), choices=[(year, str(year)) for year in range(FIRST_YEAR, LAST_YEAR + 1)]
    )

    class Meta:
        model = Holiday
        fields = ["q", "year", "exchange_closed", "bank_closed"]
