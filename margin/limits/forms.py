"""Naming a party on a form. A firm may have thousands of clients, so one is typed and not chosen from a list."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts.models import Client, Participant
from accounts.scoping import scope
from tabular.web.pages import FormPage


class PartyForm(forms.ModelForm[Any]):
    """A form that names a participant and a client, for a model that extends `OnParty`.

    With `firm`, the participant is not asked for.
    """

    client = forms.CharField(
        label=_("Client reference"),
        max_length=40,
        required=False,
        help_text=_("Leave it empty for the participant's own accounts."),
    )

    def __init__(self, *args: Any, firm: Participant | None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.firm = firm
        if firm:
            del self.fields["participant"]
            self.instance.participant = firm

    def clean_client(self) -> Client | None:
        reference, firm = self.cleaned_data["client"], self.firm or self.cleaned_data.get("participant")
        if not reference or not firm:
            return None
        with scope(firm.pk):
            client = Client.scoped.filter(reference=reference).first()
        if client is None:
            raise ValidationError(_("The participant has no client with this reference."))
        return client


class PartyFormPage(FormPage):
    """A page with a `PartyForm`, which a link may fill in through the query string."""

    def firm(self) -> Participant | None:
        firm: Participant | None = self.user.participant
        return firm

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"firm": self.firm(), "initial": self.request.GET.dict()}
