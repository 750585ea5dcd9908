from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from margin.limits.holders.models import ACROSS_PARTICIPANTS, HolderGroup, JointHolder, Member
from tabular.web.admin import Admin, Inline


class MemberInline(Inline):
    model = Member
    autocomplete_fields = ["client"]


@admin.register(HolderGroup)
class HolderGroupAdmin(Admin):
    list_display = ["name", "participant", "reason"]
    list_filter = ["reason", "participant"]
    list_select_related = ["participant"]
    search_fields = ["name"]
    inlines = [MemberInline]

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        may_span = request.user.has_perm(ACROSS_PARTICIPANTS)
        return super().formfield_for_foreignkey(db_field, request, required=not may_span, **kwargs)


@admin.register(JointHolder)
class JointHolderAdmin(Admin):
    list_display = ["account", "client", "joined_on", "left_on"]
    list_select_related = ["account", "client"]
    autocomplete_fields = ["account", "client"]
    search_fields = ["account__number", "client__name", "client__reference"]
