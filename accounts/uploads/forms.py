from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant, User
from accounts.uploads.models import Upload
from accounts.uploads.service import Statement
from tabular.conventions import Conventions
from tabular.kinds.base import Kind

_FROM_THE_FILE = ("", _("Tell from the file"))


class StatementForm(forms.Form):
    """What a sender may say of a file. A field that the kind has no use for is left out."""

    participant = forms.ModelChoiceField(
        Participant.unscoped.all(), required=False, label=_("Participant"), empty_label=_("Named on each row")
    )
    date = forms.DateField(required=False, label=_("Date"), help_text=_("Leave it empty if each row has its date."))
    nil = forms.BooleanField(required=False, label=_("Nil return: nothing is held, and the file has only headers"))
    decimal_mark = forms.ChoiceField(
        choices=[_FROM_THE_FILE, ("point", _("Point: 1,234.56")), ("comma", _("Comma: 1 234,56"))],
        required=False,
        label=_("Decimal mark"),
    )
    date_order = forms.ChoiceField(
        choices=[_FROM_THE_FILE, ("dmy", _("Day first")), ("mdy", _("Month first")), ("ymd", _("Year first"))],
        required=False,
        label=_("Order of dates"),
    )
    encoding = forms.ChoiceField(
        choices=[
            _FROM_THE_FILE,
            ("utf-8", "UTF-8"),
            ("windows-1252", "Windows-1252"),
            ("mac-roman", "Macintosh"),
            ("cp850", "MS-DOS (850)"),
            ("cp863", "MS-DOS (863)"),
        ],
        required=False,
        label=_("Encoding"),
    )
    sheet = forms.CharField(
        required=False, max_length=100, label=_("Sheet"), help_text=_("Only if several sheets hold such a table.")
    )

    CONVENTIONS = ("decimal_mark", "date_order", "encoding", "sheet")

    def __init__(self, *, kind: Kind, user: User, **options: Any) -> None:
        super().__init__(**options)
        wanted = {
            "participant": kind.per_participant and not user.participant,
            "date": kind.dated,
            "nil": kind.takes_nil,
        }
        for name, is_wanted in wanted.items():
            if not is_wanted:
                del self.fields[name]

    def statement(self) -> Statement:
        said = self.cleaned_data
        return Statement(
            said.get("participant"), said.get("date"), said.get("nil", False), Conventions.from_options(said)
        )

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in ("file", "participant", "date", "nil")]

    def convention_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.CONVENTIONS]


class UploadForm(StatementForm):
    file = forms.FileField(label=_("File"), help_text=_("CSV or Excel."), allow_empty_file=True)

    field_order = ["file"]


class RestateForm(StatementForm):
    """Also has one choice for each of the file's headers."""

    def __init__(self, *, upload: Upload, user: User, **options: Any) -> None:
        initial = {"participant": upload.participant, "date": upload.date, "nil": upload.nil, **upload.conventions}
        super().__init__(kind=upload.table_kind, user=user, initial=initial, **options)
        self._stated = upload.conventions.get("mapping", {})
        choices = [("", gettext("Not read"))]
        choices += [(column.key, column.heading(get_language())) for column in upload.table_kind.columns]
        self._headers = {f"header_{index}": each for index, each in enumerate(upload.report.get("headers", []))}
        for name, each in self._headers.items():
            self.fields[name] = forms.ChoiceField(
                choices=choices, required=False, label=each["header"], initial=each["column"]
            )

    def statement(self) -> Statement:
        statement = super().statement()
        chosen = {
            each["header"]: self.cleaned_data[name] for name, each in self._headers.items() if name in self.changed_data
        }
        return replace(statement, conventions=replace(statement.conventions, mapping=self._stated | chosen))

    def header_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._headers]


class ExportForm(forms.Form):
    participant = forms.ModelChoiceField(
        Participant.unscoped.all(), required=False, label=_("Participant"), empty_label=_("All")
    )
    date = forms.DateField(required=False, label=_("Date"))

    def __init__(self, *, kind: Kind, user: User, **options: Any) -> None:
        super().__init__(auto_id="export_%s", **options)
        if not kind.per_participant or user.participant:
            del self.fields["participant"]
        if not kind.dated:
            del self.fields["date"]
