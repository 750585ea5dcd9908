"""The import settings: with a new file, or for one that was misread."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from accounts.uploads.forms.statements import StatementForm
from accounts.uploads.models import Upload
from accounts.uploads.questions import LONGEST_ANSWER
from accounts.uploads.service import Statement
from tabular.columns import Column, Date, Number, PerCent
from tabular.conventions import Conventions
from tabular.dates import date_readings
from tabular.kinds.base import Kind
from tabular.numbers import number_readings

SKIP = "-"
_SPARE_DEFAULTS = 3
_FROM_THE_FILE = ("", _("Tell from the file"))


class SettingsForm(StatementForm):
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

    def __init__(self, *, kind: Kind, **options: Any) -> None:
        super().__init__(kind=kind, **options)
        self.columns = {column.key: column for column in kind.columns}
        self.column_choices = [(key, column.heading(get_language())) for key, column in self.columns.items()]
        self._default_names: list[tuple[str, str]] = []
        if kind.takes_defaults:
            for key, text in [*self.earlier.conventions.defaults.items(), *[("", "")] * _SPARE_DEFAULTS]:
                self._add_default(key, text)

    def _add_default(self, key: str, text: str) -> None:
        index = len(self._default_names)
        column, value = f"default_column_{index}", f"default_value_{index}"
        self._default_names.append((column, value))
        self.fields[column] = forms.ChoiceField(
            choices=with_choice([("", "—"), *self.column_choices], key), required=False, label=_("Column"), initial=key
        )
        self.fields[value] = forms.CharField(required=False, max_length=LONGEST_ANSWER, label=_("Value"), initial=text)

    def clean(self) -> None:
        super().clean()
        self._defaults: dict[str, str] = {}
        for column, value in self._default_names:
            key, text = self.cleaned_data.get(column), self.cleaned_data.get(value)
            if text and not key:
                self.add_error(column, gettext("Choose the column that this value is for."))
            elif text and key in self._defaults:
                self.add_error(column, gettext("This column already has a value."))
            elif text and key and key in self.columns and _is_ambiguous(self.columns[key], text):
                self.add_error(value, gettext("This can be read in two ways. Write it as 1200, 1.1250 or 2026-04-03."))
            elif text and key:
                self._defaults[key] = text

    def statement(self) -> Statement:
        conventions = Conventions.from_options(
            self.cleaned_data | {"mapping": self.earlier.conventions.mapping, "defaults": self._defaults}
        )
        return replace(super().statement(), conventions=conventions)

    def main_fields(self) -> list[forms.BoundField]:
        return self.present("file", "participant", "date", "nil")

    def convention_fields(self) -> list[forms.BoundField]:
        return self.present(*self.CONVENTIONS, "skip_unusable")

    def default_fields(self) -> list[list[forms.BoundField]]:
        return [self.present(*names) for names in self._default_names]

    def has_setting_errors(self) -> bool:
        return any(field.errors for fields in (self.convention_fields(), *self.default_fields()) for field in fields)


def with_choice(choices: list[tuple[str, str]], value: str | None) -> list[tuple[str, str]]:
    """Add the present value to choices that lack it, or the form would silently replace it."""
    return [*choices, (value, value)] if value and value not in dict(choices) else choices


def _is_ambiguous(column: Column, text: str) -> bool:
    """Tell whether a typed date or number has two readings.

    The file's own conventions must not settle it, since they need not be those of the person who typed it.
    """
    if isinstance(column.type, Date):
        return len(set(date_readings(text).values())) > 1
    is_figure = isinstance(column.type, Number) and not isinstance(column.type, PerCent)
    return is_figure and len(set(number_readings(text).values())) > 1


class UploadForm(SettingsForm):
    file = forms.FileField(label=_("File"), help_text=_("CSV or Excel."), allow_empty_file=True)

    def __init__(self, *, kind: Kind, **options: Any) -> None:
        super().__init__(kind=kind, **options)
        if kind.leads:
            self.fields["file"].help_text = _("CSV, Excel, XML or OFX, just as it was exported.")

    def file_fields(self) -> list[forms.BoundField]:
        return self.present("file")


class RestateForm(SettingsForm):
    """The import settings of a file that was already sent, with a choice of column for each of its headers."""

    def __init__(self, *, upload: Upload, user: User, **options: Any) -> None:
        super().__init__(kind=upload.table_kind, user=user, upload=upload, **options)
        self.initial = {**self.initial, **upload.conventions}
        encoding: Any = self.fields["encoding"]
        encoding.choices = with_choice(encoding.choices, self.earlier.conventions.encoding)
        self._headers = {f"header_{index}": each for index, each in enumerate(upload.report.get("headers", []))}
        for name, each in self._headers.items():
            # An unknown header is not read, but only the sender's word to skip it can quiet a doubt about it.
            now = SKIP if each.get("skipped") else each["column"]
            unknown = [] if now else [("", gettext("Not read: unknown header"))]
            choices = with_choice([*unknown, (SKIP, gettext("Skip this column")), *self.column_choices], now)
            self.fields[name] = forms.ChoiceField(choices=choices, required=False, label=each["header"], initial=now)

    def statement(self) -> Statement:
        statement, said = super().statement(), self.cleaned_data
        chosen = {
            each["header"]: "" if said[name] == SKIP else said[name]
            for name, each in self._headers.items()
            if said[name] and name in self.changed_data
        }
        mapping = {**statement.conventions.mapping, **chosen}
        return replace(statement, conventions=replace(statement.conventions, mapping=mapping))

    def header_fields(self) -> list[forms.BoundField]:
        return self.present(*self._headers)
