from accounts.uploads.models import Upload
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
