from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.own_market.adoption import MOST_AT_ONCE, PERMISSION, adopt
from accounts.own_market.models import OwnQuote
from accounts.own_market.views import tell
from tabular.web.admin import ReadOnlyAdmin


@admin.register(OwnQuote)
class OwnQuoteAdmin(ReadOnlyAdmin):
    list_display = ["date", "participant", "underlying", "series"]
    list_filter = ["participant"]
    list_select_related = ["participant", "underlying", "series__product"]
    search_fields = ["underlying__symbol", "series__product__symbol"]
    date_hierarchy = "date"
    actions = ["adopt_chosen"]

    def has_adopt_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm(PERMISSION)

    @admin.action(description=_("Adopt the chosen rows"), permissions=["adopt"])
    def adopt_chosen(self, request: Any, rows: QuerySet[OwnQuote]) -> None:
        tell(request, adopt(rows[:MOST_AT_ONCE], request.user))
