"""Tells people what a kind's columns are."""

from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from tabular.columns import Choice, Column, Date, Number, PerCent, Time, WholeNumber, YesNo
from tabular.kinds.base import Kind
from tabular.symbols import Symbol


def column_guide(kind: Kind) -> list[dict[str, Any]]:
    return [
        {
            "key": column.key,
            "heading": column.heading(get_language()),
            "headers": list(dict.fromkeys((*column.en, *column.fr))),
            "required": column.required,
            "holds": _holds(column),
            "help": _(str(column.help)) if column.help else "",
        }
        for column in kind.columns
    ]


def _holds(column: Column) -> str:
    if isinstance(column.type, Choice) and not isinstance(column.type, YesNo):
        return " · ".join(column.type.label(value, get_language()) for value in column.type.names)
    names = {
        YesNo: _("Yes or no"),
        WholeNumber: _("Whole number"),
        PerCent: _("Percentage"),
        Number: _("Number"),
        Date: _("Date"),
        Time: _("Time"),
        Symbol: "USX 051216C120.00",
    }
    return names.get(type(column.type), _("Text"))
