import django_filters
from django.utils.translation import gettext_lazy as _

from margin.studies.models import AccountChange, ParticipantChange, Study
from tabular.web.filters import FilterSet, KeyFilter, SearchFilter


class StudyFilters(FilterSet):
    q = SearchFilter("title")

    class Meta:
        model = Study
        fields = ["q", "kind", "status"]


class AccountChangeFilters(FilterSet):
    study = KeyFilter()
    q = SearchFilter("account__number", "account__client__name")
    left_out = django_filters.BooleanFilter("requirement_change", "isnull", label=_("Left out"))

    class Meta:
        model = AccountChange
        fields = ["study", "q", "participant", "falls_deficient", "left_out"]


class ParticipantChangeFilters(FilterSet):
    study = KeyFilter()

    class Meta:
        model = ParticipantChange
        fields = ["study", "falls_deficient"]
