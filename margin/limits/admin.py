from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from margin.limits.models import LimitNotice, Total, TradingVolume
from tabular.web.admin import Admin, ReadOnlyAdmin
from tabular.web.formats import worded


@admin.register(LimitNotice)
class LimitNoticeAdmin(Admin):
    list_display = ["subject", "effective_from", "limit", "threshold", "announced_on", "reference"]
    list_select_related = ["underlying"]
    search_fields = ["underlying__symbol", "reference"]
    autocomplete_fields = ["underlying"]
    fields = [
        *("underlying", "on_future", "category", "limit", "threshold", "unit"),
        *("effective_from", "announced_on", "reference"),
    ]

    @admin.display(description=_("Option class"))
    def subject(self, notice: LimitNotice) -> str:
        return worded(notice.subject)


@admin.register(TradingVolume)
class TradingVolumeAdmin(Admin):
    list_display = ["underlying", "effective_from", "six_month_volume", "shares_outstanding"]
    search_fields = ["underlying__symbol"]
    autocomplete_fields = ["underlying"]
    fields = ["underlying", "six_month_volume", "shares_outstanding", "effective_from", "announced_on"]


@admin.register(Total)
class TotalAdmin(ReadOnlyAdmin):
    list_display = ["holder_name", "participant", "date", "underlying", "side", "contracts", "limit", "status"]
    list_filter = ["status", "side", "participant"]
    list_select_related = ["participant", "underlying"]
    search_fields = ["holder_name"]
    date_hierarchy = "date"
    exclude = ["members", "holder"]
