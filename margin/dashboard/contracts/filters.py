"""The filters that the pages and the API share."""

import django_filters
from django.utils.translation import gettext_lazy as _

from accounts.models import Account, Participant
from tabular.web.filters import FilterSet, SearchFilter


class HolderFilters(FilterSet):
    q = SearchFilter("number", "client__name")
    participant = django_filters.ModelChoiceFilter(queryset=Participant.unscoped.all(), label=_("Participant"))

    class Meta:
        model = Account
        fields = ["q", "participant"]
