from django.contrib import admin

from margin.crosses.models import Cross, CrossRule, MarketMakerRequest
from tabular.web.admin import Admin, Inline


@admin.register(CrossRule)
class CrossRuleAdmin(Admin):
    list_display = ["product", "months", "effective_from", "delay", "minimum_quantity", "is_withdrawn", "circular"]
    list_filter = ["product"]
    save_as = True


class RequestInline(Inline):
    model = MarketMakerRequest


@admin.register(Cross)
class CrossAdmin(Admin):
    inlines = [RequestInline]
    list_display = ["reference", "date", "participant", "product", "symbol", "quantity"]
    list_filter = ["participant", "product"]
    list_select_related = ["participant"]
    search_fields = ["reference", "symbol"]
    date_hierarchy = "date"
