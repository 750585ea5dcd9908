from typing import Any

from django import forms
from django.utils.text import capfirst

from accounts.models.dated import EFFECTIVE_FROM, IS_CORRECTION
from tabular.web.admin import DayField


class DatedChangeForm(forms.ModelForm[Any]):
    """Edits a client or an account, and asks from which day the edit applies."""

    effective_from = DayField(
        label=capfirst(EFFECTIVE_FROM.verbose_name), help_text=EFFECTIVE_FROM.help_text, required=False
    )
    is_correction = forms.BooleanField(
        label=capfirst(IS_CORRECTION.verbose_name), help_text=IS_CORRECTION.help_text, required=False
    )

    def clean(self) -> dict[str, Any] | None:
        self.instance.effective_from = self.cleaned_data.get("effective_from")
        self.instance.is_correction = self.cleaned_data.get("is_correction", False)
        return super().clean()
