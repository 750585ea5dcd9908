"""The filters that the pages and the API share."""

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field

from accounts.models import Participant
from tabular.web.filters import FilterSet


class ParticipantFilter(FilterSet):
    participant = django_filters.ModelChoiceFilter(
        "pk", queryset=Participant.unscoped.all(), label=_("Participant"), method="only"
    )

    @extend_schema_field(int)
    def only(self, rows: QuerySet[Participant], name: str, participant: Participant) -> QuerySet[Participant]:
        return rows.filter(pk=participant.pk)
