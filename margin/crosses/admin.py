from django import forms
from django.contrib import admin
from django.db import models

from margin.crosses.models import Cross, CrossRule, MarketMakerRequest
from tabular.web.admin import Admin, Inline


@admin.register(CrossRule)
class CrossRuleAdmin(Admin):
    list_display = ["product", "months", "effective_from", "delay", "minimum_quantity", "is_withdrawn", "circular"]
    list_filter = ["product"]
    save_as = True


class RequestInline(Inline):
    model = MarketMakerRequest


class ExactTimeInput(forms.TimeInput):
    """The usual box drops fractions of a second, on which a verdict can turn."""

    supports_microseconds = True

    def format_value(self, value: object) -> str | None:
        return None if value is None else str(value)


@admin.register(Cross)
class CrossAdmin(Admin):
    inlines = [RequestInline]
    formfield_overrides = {models.TimeField: {"widget": ExactTimeInput({"placeholder": "HH:MM:SS"})}}
    list_display = ["reference", "date", "participant", "product", "symbol", "quantity"]
    list_filter = ["participant", "product"]
    list_select_related = ["participant"]
    search_fields = ["reference", "symbol"]
    date_hierarchy = "date"
