"""The box in which a figure is typed.

A browser's own number box follows the browser's language, not the page's, and drops what it does not expect: in an
English browser, 2,9 becomes 29.
"""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from tabular.numbers import number_readings

NOT_A_FIGURE = _("Enter a number. One such as 1,200 can be read in two ways: write 1200 or 1.2.")


class FigureInput(forms.TextInput):
    """Takes either decimal mark in either language. A text that it cannot settle is left for the field to refuse."""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        text = data.get(name)
        if not isinstance(text, str):
            return text
        readings = number_readings(text.strip())
        values = {readings["point"]} if "point" in readings and "," not in text else set(readings.values())
        return f"{values.pop():f}" if len(values) == 1 else text

    def format_value(self, value: Any) -> str | None:
        if value is None:
            return None
        text = f"{value:f}" if isinstance(value, Decimal) else str(value)
        if not re.fullmatch(r"-?[0-9]+\.[0-9]+", text):
            return text
        whole, fraction = text.split(".")
        if not fraction.strip("0"):
            return whole
        fraction = fraction[:2] + fraction[2:].rstrip("0")
        if get_language() != "fr":
            return f"{whole}.{fraction}"
        # A fourth decimal is added, since a comma before three digits would be refused as ambiguous when sent back.
        return f"{whole},{fraction}{'0' if len(fraction) == 3 else ''}"


def accept_figures(field: forms.Field) -> None:
    """Replace the browser's number box."""
    attrs = {name: value for name, value in field.widget.attrs.items() if name not in ("min", "max", "step")}
    least = getattr(field, "min_value", None)
    if least is not None and least >= 0:  # A phone's keypad has no minus sign.
        attrs["inputmode"] = "decimal"
    field.widget = FigureInput(attrs | {"class": "figure-box", "autocomplete": "off", "size": 14})
    field.widget.is_required = field.required
    if isinstance(field, forms.DecimalField | forms.FloatField):
        field.error_messages = {**field.error_messages, "invalid": NOT_A_FIGURE}
