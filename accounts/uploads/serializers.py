import json
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from accounts.models import Participant
from accounts.uploads import progress
from accounts.uploads.catalogue import kind_choices
from accounts.uploads.models import Upload, UploadProblem
from accounts.uploads.reports import worded_report
from accounts.uploads.service import Statement
from tabular.conventions import DATE_ORDERS, DECIMAL_MARKS, Conventions, is_text_encoding
from tabular.headers import LONGEST_HEADER
from tabular.web.downloads import FORMATS
from tabular.web.rest.serializers import MessageField, ModelSerializer, Serializer


def _participant_code() -> Any:
    return serializers.SlugRelatedField(
        "code",
        queryset=Participant.unscoped.all(),
        required=False,
        allow_null=True,
        help_text="The participant's code.",
    )


class MappingField(serializers.DictField):
    """A JSON object; in a form, its text."""

    child = serializers.CharField(allow_blank=True, max_length=80)

    def get_value(self, dictionary: Any) -> Any:
        return dictionary.get(self.field_name, serializers.empty)

    def to_internal_value(self, data: Any) -> dict[str, str]:
        try:
            mapping = json.loads(data) if isinstance(data, str) else data
        except (ValueError, RecursionError):
            mapping = data
        header = serializers.CharField(max_length=LONGEST_HEADER)
        return {header.run_validation(name): key for name, key in super().to_internal_value(mapping).items()}


class UploadStatementSerializer(Serializer):
    participant = _participant_code()
    date = serializers.DateField(required=False, allow_null=True)
    nil = serializers.BooleanField(required=False, help_text="Nothing is held, and the file has only headers.")
    decimal_mark = serializers.ChoiceField(DECIMAL_MARKS, required=False, allow_blank=True)
    date_order = serializers.ChoiceField(DATE_ORDERS, required=False, allow_blank=True)
    encoding = serializers.CharField(required=False, allow_blank=True, max_length=40)
    sheet = serializers.CharField(required=False, allow_blank=True, max_length=100)
    mapping = MappingField(required=False, help_text='Header to column: {"No cpte": "account"}. "" skips a header.')

    def validate_encoding(self, name: str) -> str:
        if name and not is_text_encoding(name):
            raise serializers.ValidationError(_("This encoding is unknown."))
        return name

    def statement(self, earlier: Statement) -> Statement:
        """What is said now, over what was said before."""
        said = self.validated_data
        stated = {
            name: getattr(earlier.conventions, name) for name in ("decimal_mark", "date_order", "encoding", "sheet")
        }
        mapping = {**earlier.conventions.mapping, **said.get("mapping", {})}
        return Statement(
            said.get("participant", earlier.participant),
            said.get("date", earlier.date),
            said.get("nil", earlier.nil),
            Conventions.from_options(stated | said | {"mapping": mapping}),
        )


class NewUploadSerializer(UploadStatementSerializer):
    file = serializers.FileField(allow_empty_file=True)
    apply = serializers.BooleanField(default=False, help_text="Apply a sound file at once, with no preview to confirm.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"kind": serializers.ChoiceField(kind_choices())}


class UploadHeaderSerializer(Serializer):
    header = serializers.CharField()
    column = serializers.CharField(allow_null=True)


class UploadSampleSerializer(Serializer):
    row = serializers.IntegerField()
    values = serializers.ListField(child=serializers.CharField(allow_blank=True))


class UploadCountSerializer(Serializer):
    records = serializers.CharField()
    title = serializers.CharField()
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    removed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class UploadReportSerializer(Serializer):
    encoding = serializers.CharField(allow_blank=True)
    delimiter = serializers.CharField(allow_blank=True)
    sheet = serializers.CharField(allow_blank=True)
    headers = UploadHeaderSerializer(many=True)
    sample_columns = serializers.ListField(child=serializers.CharField())
    sample = UploadSampleSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())
    cautions = serializers.ListField(child=serializers.CharField(), help_text="What to check, or to send next.")
    counts = UploadCountSerializer(many=True)
    changes = serializers.ListField(child=serializers.CharField())


class UploadSerializer(ModelSerializer):
    participant = serializers.CharField(source="participant.code", allow_null=True, read_only=True)
    sent_by = serializers.CharField(source="sent_by.username", allow_null=True, read_only=True)
    decided_by = serializers.CharField(source="decided_by.username", allow_null=True, read_only=True)
    rows_read = serializers.SerializerMethodField()
    report = serializers.SerializerMethodField()

    class Meta:
        model = Upload
        fields = read_only_fields = [
            *("id", "kind", "participant", "date", "nil", "state", "rows_read", "problem_count"),
            *("file_name", "size", "sha256", "sent_by", "sent_at", "decided_by", "decided_at", "finished_at", "report"),
        ]

    def get_rows_read(self, upload: Upload) -> int:
        return progress.rows_read(upload)

    @extend_schema_field(UploadReportSerializer)
    def get_report(self, upload: Upload) -> dict[str, Any]:
        return worded_report(upload)


class UploadProblemSerializer(ModelSerializer):
    cause = MessageField()

    class Meta:
        model = UploadProblem
        fields = ["row", "column", "cause"]


class TableColumnSerializer(Serializer):
    key = serializers.CharField()
    heading = serializers.CharField()
    headers = serializers.ListField(child=serializers.CharField())
    required = serializers.BooleanField()  # type: ignore[assignment]
    holds = serializers.CharField()
    help = serializers.CharField(allow_blank=True)


class TableKindSerializer(Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    description = serializers.CharField(allow_blank=True)
    per_participant = serializers.BooleanField()
    dated = serializers.BooleanField()
    may_send = serializers.BooleanField()
    columns = TableColumnSerializer(many=True)


class FileFormatSerializer(Serializer):
    format = serializers.ChoiceField(FORMATS, default="csv")


class TableExportSerializer(FileFormatSerializer):
    participant = _participant_code()
    date = serializers.DateField(required=False)
