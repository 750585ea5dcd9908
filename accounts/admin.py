from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from accounts.forms import DatedChangeForm
from accounts.models import Account, CapitalFigure, Client, FormerAccount, FormerClient, Participant
from tabular.web import formats
from tabular.web.admin import Admin, Inline


class CapitalFigureInline(Inline):
    model = CapitalFigure
    fields = ["date", "net_allowable_assets", "minimum_capital", "other_margin"]
    show_change_link = True


@admin.register(Participant)
class ParticipantAdmin(Admin):
    list_display = ["code", "name", "approved_on", "resigned_on", "is_fictitious"]
    search_fields = ["code", "name"]
    inlines = [CapitalFigureInline]


@admin.register(CapitalFigure)
class CapitalFigureAdmin(Admin):
    list_display = ["date", "participant", "net_allowable_assets", "minimum_capital", "other_margin"]
    shown_as = dict.fromkeys(["net_allowable_assets", "minimum_capital", "other_margin"], formats.money)
    list_filter = ["participant"]
    list_select_related = ["participant"]
    autocomplete_fields = ["participant"]
    search_fields = ["participant__code", "participant__name"]
    date_hierarchy = "date"


class FormerClientInline(Inline):
    model = FormerClient


class FormerAccountInline(Inline):
    model = FormerAccount
    autocomplete_fields = ["client", "base_currency"]


class _DatedAdmin(Admin):
    """Asks for the day of an edit, and lists the record's earlier facts. A new record has neither."""

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        if obj and self.has_change_permission(request, obj):
            kwargs["form"] = DatedChangeForm
        return super().get_form(request, obj, change, **kwargs)

    def get_inlines(self, request: HttpRequest, obj: Any) -> Any:
        return self.inlines if obj else []


@admin.register(Client)
class ClientAdmin(_DatedAdmin):
    inlines = [FormerClientInline]
    list_display = ["reference", "name", "participant", "counterparty_type", "is_insider"]
    list_filter = ["participant", "counterparty_type", "is_insider"]
    list_select_related = ["participant"]
    autocomplete_fields = ["participant"]
    search_fields = ["reference", "name", "identifier", "participant__code"]

    def choice_label(self, row: Client) -> str:
        return f"{row} · {row.participant.code}"


@admin.register(Account)
class AccountAdmin(_DatedAdmin):
    inlines = [FormerAccountInline]
    list_display = ["number", "type", "participant", "client"]
    list_filter = ["participant", "type"]
    list_select_related = ["participant", "client"]
    autocomplete_fields = ["participant", "client", "base_currency"]
    search_fields = ["number", "client__name", "participant__code"]

    def choice_label(self, row: Account) -> str:
        """Label an account with its firm and holder too, since two firms may use the same number."""
        return f"{row} · {row.participant.code} · {row.client.name if row.client else row.get_type_display()}"
