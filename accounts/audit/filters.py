from django.utils.translation import gettext_lazy as _
from django_filters import DateFilter

from accounts.audit.models import Event
from tabular.web.filters import FilterSet, SearchFilter


class EventFilters(FilterSet):
    q = SearchFilter("username", "subject", "note")
    first_day = DateFilter("occurred_at", "date__gte", label=_("First day"))
    last_day = DateFilter("occurred_at", "date__lte", label=_("Last day"))

    class Meta:
        model = Event
        fields = ["q", "action", "participant", "first_day", "last_day"]
