"""Making and revoking API tokens."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from accounts.access import tokens
from accounts.access.models import Token
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import FormPage
from tabular.web.tables import Column, Table
from tabular.web.tags import status


class TokenTable(Table):
    works = Column(_("Status"), orderable=False)
    revoke = Column(_("Action"), accessor="pk", orderable=False, exclude_from_export=True)

    class Meta:
        model = Token
        fields = ["name", "prefix", "owner", "role", "participant", "is_read_only", "expires_on", "last_used_on"]

    def render_works(self, value: bool, record: Token) -> str:
        if record.revoked_at:
            return status(_("Revoked"))
        return status(_("In force"), "good") if value else status(_("Lapsed"), "warning")

    def render_revoke(self, record: Token) -> str:
        address = reverse("access:revoke-token", args=[record.pk])
        return "" if record.revoked_at else format_html('<a href="{}">{}</a>', address, _("Revoke"))


class TokenList(ListPage):
    model = Token
    table_class = TokenTable
    description = _("A token lets a program use the API in your role.")
    empty_text = _("You have no token yet.")

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("owner", "participant")

    def get_actions(self) -> list[Link]:
        return [Link(_("New token"), reverse("access:new-token"))]


class TokenForm(forms.ModelForm[Token]):
    class Meta:
        model = Token
        fields = ["name", "role", "participant", "expires_on", "is_read_only"]


class _TokenPage(FormPage):
    model = Token

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(_("API tokens"), reverse("access:tokens"))]


class NewToken(_TokenPage):
    form_class = TokenForm
    title = _("New token")
    submit_label = _("Create the token")

    def get_form_kwargs(self) -> dict[str, Any]:
        token = Token(owner=self.user, role=self.user.role, participant_id=self.user.participant_id)
        return super().get_form_kwargs() | {"instance": token}

    def get_form(self) -> forms.BaseForm:
        form = super().get_form()
        if not self.user.is_superuser:
            del form.fields["role"], form.fields["participant"]
        return form

    def form_valid(self, form: TokenForm) -> HttpResponse:
        """Issue the token and show its secret, with no redirect, so that not even the session keeps it."""
        context = self.get_context_data(secret=tokens.issue(form.instance))
        return render(self.request, "access/secret.html", context)


class RevokeToken(_TokenPage):
    submit_label = _("Revoke")
    description = _("Programs that use this token are refused at once. This cannot be undone.")
    success_message = _("The token has been revoked.")

    def get_title(self) -> str:
        return str(self.object)

    def save(self, form: forms.Form) -> str:
        tokens.revoke(self.object, self.user)
        return reverse("access:tokens")
