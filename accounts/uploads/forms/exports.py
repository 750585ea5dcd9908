from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant, User
from tabular.kinds.base import Kind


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
