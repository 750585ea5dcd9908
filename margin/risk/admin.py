"""Requests are looked up here, but made and decided on their own pages, so that none skips its approval."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from margin.risk.models import (
    AssumptionSet,
    CommodityCredit,
    CommoditySetting,
    Election,
    ProductGroup,
    RiskFile,
    TierCharge,
)
from tabular.web.admin import Inline, ReadOnlyAdmin

_RECORD = ["requested_by", "requested_at", "status", "decided_by", "decided_at", "decision_note"]


@admin.register(Election)
class ElectionAdmin(ReadOnlyAdmin):
    list_display = ["account", "participant", "method", "effective_from", "status"]
    list_filter = ["status", "method"]
    list_select_related = ["account__participant"]
    search_fields = ["account__number", "account__participant__code", "account__participant__name"]
    readonly_fields = _RECORD

    @admin.display(description=_("participant"), ordering="account__participant__name")
    def participant(self, election: Election) -> str:
        return str(election.account.participant)


class CommoditySettingInline(Inline):
    model = CommoditySetting


class CommodityCreditInline(Inline):
    model = CommodityCredit


class ProductGroupInline(Inline):
    model = ProductGroup


class TierChargeInline(Inline):
    model = TierCharge


@admin.register(AssumptionSet)
class AssumptionSetAdmin(ReadOnlyAdmin):
    list_display = ["effective_from", "status", "reason"]
    list_filter = ["status"]
    search_fields = ["reason", "decision_note"]
    readonly_fields = _RECORD
    inlines = [CommoditySettingInline, CommodityCreditInline, TierChargeInline, ProductGroupInline]


@admin.register(RiskFile)
class RiskFileAdmin(ReadOnlyAdmin):
    """A file is sent on its own page. Deleting it here returns its day to the desk's own arrays."""

    list_display = ["date", "house", "file_name", "contract_count", "sent_by"]
    search_fields = ["house", "file_name"]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("risk.delete_riskfile")
