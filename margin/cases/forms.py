from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from margin.cases.attachments import EXTENSIONS
from margin.cases.models import LONGEST_TEXT
from margin.cases.service import possible_owners
from margin.cases.thread import name_of


def text_field(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=LONGEST_TEXT, widget=forms.Textarea, **options)


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        one = super().clean
        return [one(file, initial) for file in data or ()]


class EntryForm(forms.Form):
    text = text_field(_("Text"))
    files = _FilesField(  # type: ignore[assignment]
        label=_("Attachments"),
        required=False,
        max_length=255,
        widget=_FilesInput({"accept": ",".join(f".{each}" for each in EXTENSIONS)}),
    )


class _OwnerField(forms.ModelChoiceField[Any]):
    def label_from_instance(self, obj: Any) -> str:
        return name_of(obj)


class AssignmentForm(forms.Form):
    owner = _OwnerField(possible_owners(), label=_("Case owner"))
    due_on = forms.DateField(label=_("Deadline"), help_text=_("If the cause lasts beyond it, the case escalates."))


class ClosingForm(forms.Form):
    conclusion = text_field(_("Conclusion"), help_text=_("Whoever can see this finding can read it."))
