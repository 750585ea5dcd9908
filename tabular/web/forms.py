"""What every form gets before it is shown or checked."""

from typing import Any, TypeVar

from django import forms
from django.db.models import BLANK_CHOICE_DASH

from tabular.web.figures import accept_figures
from tabular.web.formats import MISSING
from tabular.web.scoping import restrict, wider_choices

F = TypeVar("F", bound=forms.BaseForm)


def prepare(form: F, user: Any) -> F:
    form.label_suffix = ""
    model = form._meta.model if isinstance(form, forms.ModelForm) else None
    for name, field in form.fields.items():
        if isinstance(field, forms.ModelChoiceField) and (rows := wider_choices(model, name)) is not None:
            field.queryset = rows
        prepare_field(field, user)
    return form


def prepare_field(field: forms.Field, user: Any) -> None:
    """Offer and accept only the rows that the user may see, and use the desk's boxes for figures and dates."""
    if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
        field.queryset = restrict(field.queryset, user)
        if field.empty_label == BLANK_CHOICE_DASH[0][1]:
            field.empty_label = MISSING
    elif type(field) is forms.TypedChoiceField:
        choices: Any = field.choices
        field.choices = [("", MISSING) if choice in BLANK_CHOICE_DASH else choice for choice in choices]
    elif isinstance(field.widget, forms.NumberInput):
        accept_figures(field)
    elif type(field.widget) is forms.DateInput:
        field.widget.input_type, field.widget.format = "date", "%Y-%m-%d"
    elif type(field.widget) is forms.DateTimeInput:
        field.widget.input_type, field.widget.format = "datetime-local", "%Y-%m-%dT%H:%M"
