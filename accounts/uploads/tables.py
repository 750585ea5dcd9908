import django_filters
from django.utils.translation import gettext_lazy as _

from accounts.uploads.catalogue import kind_choices
from accounts.uploads.models import Upload
from tabular.web.filters import FilterSet, SearchFilter
from tabular.web.tables import Column, StatusColumn, Table

TONES = {
    "checking": "info",
    "applying": "info",
    "ready": "warning",
    "applied": "good",
    "unchanged": "good",
    "refused": "bad",
    "failed": "bad",
}


class UploadTable(Table):
    file_name = Column(linkify=True)
    state = StatusColumn(tones=TONES)

    class Meta:
        model = Upload
        fields = [
            "file_name",
            "kind",
            "participant",
            "date",
            "state",
            "row_count",
            "problem_count",
            "sent_by",
            "sent_at",
        ]

    def render_kind(self, record: Upload) -> str:
        return record.table_kind.title


class UploadFilters(FilterSet):
    q = SearchFilter("file_name")
    kind = django_filters.ChoiceFilter(choices=kind_choices, label=_("Table"))

    class Meta:
        model = Upload
        fields = ["q", "kind", "participant", "date", "state"]
