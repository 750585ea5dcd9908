from django.contrib import admin

from rates.models import (
    Close,
    ComputedRate,
    GroupMembership,
    GroupReview,
    GroupTable,
    MarginRate,
    ResetPeriod,
    TrackingPair,
    TrackingRate,
    Underlying,
)
from tabular.web import formats
from tabular.web.admin import Admin, ReadOnlyAdmin


@admin.register(Underlying)
class UnderlyingAdmin(Admin):
    list_display = ["symbol", "asset_class", "name_en", "name_fr"]
    list_filter = ["asset_class"]
    search_fields = ["symbol", "name_en", "name_fr"]

    def choice_label(self, row: Underlying) -> str:
        return " · ".join(filter(None, [str(row), row.name, row.owner.code if row.owner else ""]))


@admin.register(Close)
class CloseAdmin(Admin):
    list_display = ["date", "underlying", "value", "source", "is_confirmed"]
    list_filter = ["underlying", "source", "is_confirmed"]
    list_select_related = ["underlying"]
    autocomplete_fields = ["underlying"]
    search_fields = ["underlying__symbol"]
    date_hierarchy = "date"


@admin.register(MarginRate)
class MarginRateAdmin(Admin):
    fields = list_display = ("underlying", "rate", "effective_from", "effective_to", "note")
    shown_as = {"rate": formats.percent}
    list_filter = ["underlying"]
    list_select_related = ["underlying"]
    autocomplete_fields = ["underlying"]
    search_fields = ["underlying__symbol", "note"]


@admin.register(TrackingPair)
class TrackingPairAdmin(Admin):
    list_display = list_select_related = autocomplete_fields = ("first", "second")
    search_fields = ["first__symbol", "second__symbol"]


@admin.register(TrackingRate)
class TrackingRateAdmin(Admin):
    fields = list_display = ("pair", "rate", "effective_from", "effective_to", "note")
    shown_as = {"rate": formats.percent}
    list_select_related = ["pair__first", "pair__second"]


@admin.register(ResetPeriod)
class ResetPeriodAdmin(Admin):
    list_display = ["asset_class", "effective_from", "days"]


@admin.register(ComputedRate)
class ComputedRateAdmin(ReadOnlyAdmin):
    list_display = ["applies_from", "underlying", "against", "rulebook", "reason", "rate", "superseded_at"]
    shown_as = {"rate": formats.percent}
    list_filter = ["rulebook", "reason", "underlying"]
    list_select_related = ["underlying", "against"]
    exclude = ["cause"]


@admin.register(GroupTable)
class GroupTableAdmin(Admin):
    list_display = ["rulebook", "group", "effective_from", "spot", "term", "maximum_term", "offset_cap"]
    shown_as = dict.fromkeys(["spot", "term", "maximum_term", "offset_cap"], formats.percent)
    list_filter = ["rulebook", "group"]


@admin.register(GroupMembership)
class GroupMembershipAdmin(Admin):
    list_display = ["currency", "group", "effective_from", "reason"]
    list_filter = ["group"]
    list_select_related = ["currency"]
    search_fields = ["currency__symbol"]


@admin.register(GroupReview)
class GroupReviewAdmin(Admin):
    list_display = ["currency", "date", "note"]
    list_select_related = ["currency"]
    search_fields = ["currency__symbol"]
