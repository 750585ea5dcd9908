"""The field for each type of question. It cleans to the answer's canonical text, or to "" for no answer."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.html import escape
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from accounts.uploads.questions import LONGEST_ANSWER, Stored, canonical, column_of, in_language
from tabular.columns import Column, PerCent, YesNo
from tabular.kinds.questions import read_answer
from tabular.problems import BadValue
from tabular.web import formats
from tabular.web.figures import NOT_A_FIGURE, FigureInput

_FIGURE = re.compile(r"-?[0-9]+(\.[0-9]+)?")


class FigureBox(forms.CharField):
    def __init__(self, column: Column, **options: Any) -> None:
        super().__init__(max_length=LONGEST_ANSWER, **options)
        self.column, self.is_per_cent = column, isinstance(column.type, PerCent)
        # A per cent sign is typed with the figure, and a rate is never in thousands.
        widget = forms.TextInput if self.is_per_cent else FigureInput
        self.widget = widget({"class": "figure-box", "autocomplete": "off"})

    def clean(self, value: Any) -> str:
        if not (text := super().clean(value)):
            return ""
        if not (self.is_per_cent or _FIGURE.fullmatch(text)):
            raise ValidationError(NOT_A_FIGURE)
        try:
            return canonical(self.column.type, read_answer(self.column, text))
        except BadValue as error:
            raise ValidationError(formats.worded(error.cause)) from None


class DateBox(forms.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(input_formats=["%Y-%m-%d"], **options)

    def clean(self, value: Any) -> str:
        return day.isoformat() if (day := super().clean(value)) else ""


class Tick(forms.BooleanField):
    """A check box that gives no answer when it is left as it was found."""

    def __init__(self, current: str | None, answer: str | None) -> None:
        super().__init__(required=False, initial=_yes_or_no(answer or current) == "yes")
        self.is_answered = answer is not None

    def clean(self, value: Any) -> str:
        is_ticked = bool(super().clean(value))
        return canonical(YesNo(), is_ticked) if self.is_answered or is_ticked != self.initial else ""


def answer_field(question: Stored, answer: str | None) -> forms.Field:
    """Return the field for a question. None is required: a file may be applied with some questions unanswered."""
    kind, current = question["type"], question["current"]
    field: forms.Field
    if kind == "yes_no" and not question["required"]:
        return Tick(current, answer)
    if question["choices"]:
        choices = {
            value: capfirst(in_language(names).replace("_", " ")) for value, names in question["choices"].items()
        }
        if kind == "yes_no":
            choices, answer = {"yes": _("Yes"), "no": _("No")}, answer and _yes_or_no(answer)
        # An answer that came by the API may be another name of a choice.
        offered = {"": formats.MISSING} | choices | ({answer: answer} if answer and answer not in choices else {})
        field = forms.ChoiceField(choices=offered, required=False, initial=answer)
        current = choices.get(current, current)
    elif question["bounds"]:
        field = FigureBox(column_of(question), required=False, initial=_figure(answer))
        current = _figure(current)
        if kind == "per_cent":
            field.widget.attrs["placeholder"] = "%"
    elif kind == "date" and re.fullmatch(r"(\d{4}-\d\d-\d\d)?", answer or ""):
        field = DateBox(required=False, initial=answer)
    else:
        field = forms.CharField(required=False, max_length=LONGEST_ANSWER, initial=answer)
    if current:
        field.help_text = escape(_("If left empty: %s") % current)
    return field


def _figure(text: str | None) -> str | None:
    """Return a figure with the reader's decimal mark. Any other text is returned as it is."""
    if text is None or not _FIGURE.fullmatch(text.removesuffix("%")):
        return text
    figure = FigureInput().format_value(text.removesuffix("%"))
    return f"{figure} %" if text.endswith("%") else figure


def _yes_or_no(text: str | None) -> str | None:
    try:
        return text and canonical(YesNo(), read_answer(Column("", YesNo()), text))
    except BadValue:
        return text
