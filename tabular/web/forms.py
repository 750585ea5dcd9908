"""What every form gets before it is shown or checked."""

from typing import Any, TypeVar

from django import forms

from tabular.web.scoping import restrict

F = TypeVar("F", bound=forms.BaseForm)


def prepare(form: F, user: Any) -> F:
    """Offer and accept only the rows that the user may see, and use the browser's own date pickers."""
    form.label_suffix = ""
    for field in form.fields.values():
        if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
            field.queryset = restrict(field.queryset, user)
        elif type(field.widget) is forms.DateInput:
            field.widget.input_type, field.widget.format = "date", "%Y-%m-%d"
        elif type(field.widget) is forms.DateTimeInput:
            field.widget.input_type, field.widget.format = "datetime-local", "%Y-%m-%dT%H:%M"
    return form
