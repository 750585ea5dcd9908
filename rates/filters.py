import django_filters
from django.utils.translation import gettext_lazy as _

from rates.models import Close, ComputedRate
from tabular.web.filters import FilterSet


class CloseFilters(FilterSet):
    first = django_filters.DateFilter("date", "gte", label=_("From"))
    last = django_filters.DateFilter("date", "lte", label=_("To"))

    class Meta:
        model = Close
        fields = ["underlying", "source"]


class ComputedRateFilters(FilterSet):
    current = django_filters.BooleanFilter("superseded_at", "isnull")

    class Meta:
        model = ComputedRate
        fields = ["underlying", "against", "rulebook", "reason"]
