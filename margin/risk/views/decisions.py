"""A request's own page, on which it is approved, refused or withdrawn."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from margin.risk.approvals import decide
from margin.risk.models import Status
from tabular.web.navigation import Link
from tabular.web.pages import FormPage
from tabular.web.scoping import permission

TONES = {Status.PENDING: "warning", Status.APPROVED: "good", Status.REFUSED: "bad", Status.WITHDRAWN: "neutral"}
_BUTTONS = {
    Status.APPROVED: ("decide", _("Approve")),
    Status.REFUSED: ("decide", _("Refuse")),
    Status.WITHDRAWN: ("add", _("Withdraw the request")),
}


class DecisionForm(forms.Form):
    note = forms.CharField(
        label=_("Note"),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Kept with the decision. A refusal needs one."),
    )


class RequestPage(FormPage):
    form_class = DecisionForm
    success_message = _("The decision is on record.")
    list_route: str

    def get_permission_required(self) -> Sequence[str]:
        assert self.model
        return [permission(self.model, "view")]

    def get_title(self) -> str:
        return str(self.object)

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(capfirst(self.object._meta.verbose_name_plural), reverse(self.list_route))]

    def decisions(self) -> dict[str, Any]:
        """The label of each decision that is open to this user."""
        return {
            status: label
            for status, (verb, label) in _BUTTONS.items()
            if self.user.has_perm(permission(type(self.object), verb))
        }

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        tone = TONES[self.object.status]
        return super().get_context_data(object=self.object, tone=tone, decisions=self.decisions(), **kwargs)

    def post(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        if not self.decisions():
            raise PermissionDenied
        return super().post(request, *args, **kwargs)

    def save(self, form: DecisionForm) -> str:
        if self.request.POST.get("status") not in self.decisions():
            raise ValidationError(_("This decision is not yours to make."))
        decide(self.object, Status(self.request.POST["status"]), self.user, form.cleaned_data["note"])
        return self.request.path
