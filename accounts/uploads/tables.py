import re
from typing import Any

import django_filters
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.uploads.catalogue import kind_choices
from accounts.uploads.models import Upload, UploadProblem
from tabular.web.filters import FilterSet, SearchFilter
from tabular.web.formats import shown
from tabular.web.tables import Column, MessageColumn, StatusColumn, Table
from tabular.wording import Message

_OPTION = re.compile(r"\s\(--[^)]*\)")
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


class ProblemTable(Table):
    row = Column()
    cause = MessageColumn()

    class Meta:
        model = UploadProblem
        fields = ["row", "column", "cause"]
        orderable = False

    def render_cause(self, value: dict[str, Any]) -> str:
        """Without the command's options: the page has a form for them."""
        cause = Message.from_json(value)
        if cause.template == "{text}":  # A model's own words to the sender: English ones are in the catalogue.
            return gettext(str(cause))
        return cause.text(lambda template: _OPTION.sub("", gettext(template)), shown)
