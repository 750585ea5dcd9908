import json
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from accounts.models import Participant
from accounts.uploads import progress
from accounts.uploads.advice import for_the_api
from accounts.uploads.catalogue import kind_choices
from accounts.uploads.models import MarketFile, Upload, UploadProblem
from accounts.uploads.questions import LONGEST_ANSWER, TYPES
from accounts.uploads.reports import worded_report
from accounts.uploads.service import MOST_MARKET_FILES, Statement, over
from tabular.conventions import DATE_ORDERS, DECIMAL_MARKS, Conventions, is_text_encoding
from tabular.headers import LONGEST_HEADER
from tabular.web.downloads import FORMATS
from tabular.web.rest.serializers import ModelSerializer, Serializer


def _participant_code() -> Any:
    return serializers.SlugRelatedField(
        "code",
        queryset=Participant.unscoped.all(),
        required=False,
        allow_null=True,
        help_text="The participant's code.",
    )


class OptionalFlag(serializers.BooleanField):
    """A true or false that means nothing, rather than false, when a form leaves it out."""

    default_empty_html = serializers.empty


class MappingField(serializers.DictField):
    """A JSON object; in a form, its text."""

    child = serializers.CharField(allow_blank=True, max_length=80)
    longest_key = LONGEST_HEADER

    def get_value(self, dictionary: Any) -> Any:
        return dictionary.get(self.field_name, serializers.empty)

    def to_internal_value(self, data: Any) -> dict[str, str]:
        try:
            mapping = json.loads(data, parse_float=str) if isinstance(data, str) else data
        except (ValueError, RecursionError):
            mapping = data
        header = serializers.CharField(max_length=self.longest_key)
        return {header.run_validation(name): key for name, key in super().to_internal_value(mapping).items()}


class DefaultsField(MappingField):
    child = serializers.CharField(allow_blank=True, max_length=LONGEST_ANSWER)


class AnswerField(serializers.CharField):
    """A text, a number, true or false; null or "" takes an answer back."""

    def run_validation(self, data: Any = serializers.empty) -> Any:
        if isinstance(data, bool):
            data = "yes" if data else "no"
        return super().run_validation("" if data is None else data)


class SubjectAnswersField(MappingField):
    child = AnswerField(allow_blank=True, max_length=LONGEST_ANSWER)


class AnswersField(MappingField):
    child = SubjectAnswersField()  # type: ignore[assignment]
    longest_key = 1000


class UploadStatementSerializer(Serializer):
    participant = _participant_code()
    date = serializers.DateField(required=False, allow_null=True)
    nil = OptionalFlag(required=False, help_text="Nothing is held, and the file has only headers.")
    decimal_mark = serializers.ChoiceField(DECIMAL_MARKS, required=False, allow_blank=True)
    date_order = serializers.ChoiceField(DATE_ORDERS, required=False, allow_blank=True)
    encoding = serializers.CharField(required=False, allow_blank=True, max_length=40)
    sheet = serializers.CharField(required=False, allow_blank=True, max_length=100)
    mapping = MappingField(required=False, help_text='Header to column: {"No cpte": "account"}. "" skips a header.')
    defaults = DefaultsField(required=False, help_text='For rows that have none: {"currency": "USD"}. "" removes one.')
    answers = AnswersField(required=False, help_text='By subject, then column: {"XYZ": {"price": "25.10"}}.')
    market = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True), required=False, help_text="Files of prices to add."
    )
    skip_unusable = OptionalFlag(required=False, help_text="Leave out the rows that cannot be used.")
    apply = serializers.BooleanField(default=False, help_text="Apply a sound file at once, with no preview to confirm.")

    def validate_encoding(self, name: str) -> str:
        if name and not is_text_encoding(name):
            raise serializers.ValidationError(_("This encoding is unknown."))
        return name

    def statement(self, earlier: Statement) -> Statement:
        """Return the earlier statement about the file, updated with what this request says."""
        said = self.validated_data
        stated = {
            name: getattr(earlier.conventions, name) for name in ("decimal_mark", "date_order", "encoding", "sheet")
        }
        mapping = {**earlier.conventions.mapping, **said.get("mapping", {})}
        defaults = {**earlier.conventions.defaults, **said.get("defaults", {})}
        defaults = {key: text for key, text in defaults.items() if text}
        return Statement(
            said.get("participant", earlier.participant),
            said.get("date", earlier.date),
            said.get("nil", earlier.nil),
            Conventions.from_options(stated | said | {"mapping": mapping, "defaults": defaults}),
            over(earlier.answers, said.get("answers", {})),
            said.get("skip_unusable", earlier.skip_unusable),
            said.get("market", ()),
            said.get("remove_market", ()),
        )


class RestatementSerializer(UploadStatementSerializer):
    remove_market = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**63 - 1),
        required=False,
        max_length=MOST_MARKET_FILES,
        help_text="The ids of the files of prices to do without.",
    )


class NewUploadSerializer(UploadStatementSerializer):
    file = serializers.FileField(allow_empty_file=True)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"kind": serializers.ChoiceField(kind_choices())}


class UploadHeaderSerializer(Serializer):
    header = serializers.CharField()
    column = serializers.CharField(allow_null=True)
    skipped = serializers.BooleanField(help_text="Not read at the sender's word, rather than unknown.")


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


class UploadQuestionSerializer(Serializer):
    subject = serializers.CharField(help_text="Its key in `answers`.")
    column = serializers.CharField(help_text="Its key under that subject.")
    label = serializers.CharField(help_text="The subject, for people.")  # type: ignore[assignment]
    heading = serializers.CharField(help_text="The column, for people.")
    group = serializers.CharField()
    help = serializers.CharField(allow_blank=True)
    type = serializers.CharField(help_text=f"One of: {', '.join(TYPES)}.")
    choices = serializers.ListField(child=serializers.CharField())
    required = serializers.BooleanField(help_text="Without it, the file is refused or an account is incomplete.")  # type: ignore[assignment]
    current = serializers.CharField(allow_null=True, help_text="What is used if there is no answer.")
    answer = serializers.CharField(allow_null=True)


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
    date = serializers.DateField(allow_null=True, help_text="The day that was given, or else the file's own.")
    questions = UploadQuestionSerializer(many=True)
    questions_left_out = serializers.IntegerField(help_text="They are asked once these are answered.")
    can_skip = serializers.BooleanField(help_text="With `skip_unusable`, the rest of the file could be applied.")


class MarketFileSerializer(ModelSerializer):
    class Meta:
        model = MarketFile
        fields = ["id", "file_name", "size", "sha256"]


class UploadSerializer(ModelSerializer):
    participant = serializers.CharField(source="participant.code", allow_null=True, read_only=True)
    sent_by = serializers.CharField(source="sent_by.username", allow_null=True, read_only=True)
    decided_by = serializers.CharField(source="decided_by.username", allow_null=True, read_only=True)
    rows_read = serializers.SerializerMethodField()
    report = serializers.SerializerMethodField()
    defaults = serializers.SerializerMethodField()
    market = MarketFileSerializer(source="market_files", many=True, read_only=True)

    class Meta:
        model = Upload
        fields = read_only_fields = [
            *("id", "kind", "participant", "date", "nil", "state", "rows_read", "problem_count"),
            *("file_name", "size", "sha256", "sent_by", "sent_at", "decided_by", "decided_at", "finished_at", "report"),
            *("answers", "defaults", "market", "skip_unusable", "set_aside_count"),
        ]

    def get_defaults(self, upload: Upload) -> dict[str, str]:
        return dict(upload.conventions.get("defaults", {}))

    def get_rows_read(self, upload: Upload) -> int:
        return progress.rows_read(upload)

    @extend_schema_field(UploadReportSerializer)
    def get_report(self, upload: Upload) -> dict[str, Any]:
        return worded_report(upload, self.context.get("word", for_the_api))


class UploadProblemSerializer(ModelSerializer):
    cause = serializers.SerializerMethodField()

    class Meta:
        model = UploadProblem
        fields = ["row", "column", "cause"]

    def get_cause(self, problem: UploadProblem) -> str:
        return str(self.context.get("word", for_the_api)(problem.cause))


class UploadCaseSerializer(Serializer):
    rows = serializers.ListField(child=serializers.IntegerField())
    cause = serializers.CharField(help_text="The whole sentence, with these rows' values.")


class UploadCauseSerializer(Serializer):
    column = serializers.CharField(allow_blank=True)
    cause = serializers.CharField(help_text="With “…” for what differs from row to row.")
    count = serializers.IntegerField()
    rows = serializers.ListField(child=serializers.IntegerField())
    cases = UploadCaseSerializer(many=True)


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
    takes_defaults = serializers.BooleanField()
    takes_market = serializers.BooleanField()
    sets_rows_aside = serializers.BooleanField()
    may_send = serializers.BooleanField()
    columns = TableColumnSerializer(many=True)


class FileFormatSerializer(Serializer):
    format = serializers.ChoiceField(FORMATS, default="csv")


class TableExportSerializer(FileFormatSerializer):
    participant = _participant_code()
    date = serializers.DateField(required=False)
