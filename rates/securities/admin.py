from django.contrib import admin

from rates.securities.models import (
    Bond,
    ForeignIndex,
    IndexMember,
    IndexUnit,
    ReducedMargin,
    ShareTerms,
    Split,
    TakeOverBid,
)
from tabular.web import formats
from tabular.web.admin import Admin


class SecurityAdmin(Admin):
    list_select_related = autocomplete_fields = ["underlying"]
    search_fields = ["underlying__symbol", "underlying__name_en", "underlying__name_fr"]


@admin.register(ReducedMargin)
class ReducedMarginAdmin(SecurityAdmin):
    list_display = ["underlying", "effective_from", "effective_to"]


@admin.register(ShareTerms)
class ShareTermsAdmin(SecurityAdmin):
    list_display = ["underlying", "effective_from", "effective_to", "eligibility", "leverage"]
    list_filter = ["eligibility"]
    shown_as = {"leverage": formats.number}


@admin.register(TakeOverBid)
class TakeOverBidAdmin(SecurityAdmin):
    list_display = ["underlying", "effective_from", "effective_to", "price", "sought"]
    shown_as = {"sought": formats.percent}


@admin.register(Split)
class SplitAdmin(SecurityAdmin):
    list_display = ["underlying", "effective_from", "new_shares", "old_shares"]


@admin.register(Bond)
class BondAdmin(SecurityAdmin):
    list_display = ["underlying", "maturity", "issuer_type", "rating", "debt_form"]
    list_filter = ["issuer_type", "debt_form"]


@admin.register(IndexUnit)
class IndexUnitAdmin(SecurityAdmin):
    list_display = ["underlying", "effective_from", "index", "units_per_index"]
    shown_as = {"units_per_index": formats.number}
    list_select_related = autocomplete_fields = ["underlying", "index"]


@admin.register(IndexMember)
class IndexMemberAdmin(Admin):
    list_display = ["index", "date", "member", "shares", "weight", "capitalization"]
    shown_as = {"shares": formats.number, "weight": formats.percent, "capitalization": formats.money}
    list_filter = ["index"]
    list_select_related = autocomplete_fields = ["index", "member"]
    search_fields = ["index__symbol", "member__symbol"]
    date_hierarchy = "date"


@admin.register(ForeignIndex)
class ForeignIndexAdmin(Admin):
    list_display = ["index", "exchange", "is_recognized"]
    list_select_related = autocomplete_fields = ["index"]
    search_fields = ["index__symbol", "exchange"]
