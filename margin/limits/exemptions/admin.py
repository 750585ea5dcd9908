from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from margin.limits.exemptions.models import Decision, Exemption
from tabular.web.admin import Inline, ReadOnlyAdmin


class DecisionInline(Inline):
    model = Decision
    fields = readonly_fields = ("outcome", "contracts", "effective_from", "expires_on", "reduce_by", "note")

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Exemption)
class ExemptionAdmin(ReadOnlyAdmin):
    """Requests and decisions are made on the exemption's page, where the workflow's checks apply."""

    list_display = ["__str__", "participant", "underlying", "side", "contracts", "requested_on", "is_late", "status"]
    list_filter = ["status", "is_late", "participant"]
    list_select_related = ["participant", "client", "underlying"]
    search_fields = ["client__name", "client__reference"]
    readonly_fields = ["requested_on", "requested_by", "is_direct", "is_late", "status"]
    inlines = [DecisionInline]
