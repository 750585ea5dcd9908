"""The tables behind the securities, each under the same row of links."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from margin.pages.records import RecordList
from rates.products.models import ExchangeMargin, Product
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
from tabular.web.filters import FilterSet, SearchFilter
from tabular.web.navigation import Link
from tabular.web.pages import Page
from tabular.web.tables import Column, MoneyColumn, PercentColumn, PriceColumn, Table

_SECTIONS = {
    "securities": _("Securities"),
    "reduced-margins": _("Reduced margin"),
    "share-terms": _("Shares and funds"),
    "take-over-bids": _("Take-over bids"),
    "splits": _("Splits"),
    "bonds": _("Bonds"),
    "index-units": _("Index units"),
    "index-members": _("Index members"),
    "foreign-indices": _("Foreign indices"),
    "futures-margins": _("Futures margins"),
}


class Section(Page):
    template_name = "instruments/section.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        addresses = {reverse(f"instruments:{route}"): label for route, label in _SECTIONS.items()}
        sections = [Link(label, url, url == self.request.path) for url, label in addresses.items()]
        return super().get_context_data(sections=sections, **kwargs)


class SymbolFilters(FilterSet):
    q = SearchFilter("underlying__symbol", "underlying__name_en", "underlying__name_fr")


class _SecurityList(Section, RecordList):
    related = ["underlying"]
    filterset_class: type[FilterSet] | None = SymbolFilters


def _index_column() -> Column:
    return Column(linkify=lambda record: reverse("instruments:index", args=[record.index_id]))


class ReducedMarginTable(Table):
    class Meta:
        model = ReducedMargin
        fields = ["underlying", "effective_from", "effective_to"]


class ReducedMargins(_SecurityList):
    model, table_class, upload_kind = ReducedMargin, ReducedMarginTable, "reduced-margins"
    description = _("While it is on this list, a share of $2 or more with no published rate bears the reduced one.")


class ShareTermsTable(Table):
    leverage = PriceColumn()
    common_margin_rate = PercentColumn()
    convertible_par = PriceColumn()

    class Meta:
        model = ShareTerms
        fields = ["underlying", "effective_from", "effective_to", *ShareTerms.FACTS]


class TermsOfShares(_SecurityList):
    model, table_class, upload_kind = ShareTerms, ShareTermsTable, "share-terms"
    description = _("A share that is not here is margined as one listed in Canada or the United States.")


class BidTable(Table):
    price = PriceColumn()
    sought = PercentColumn()

    class Meta:
        model = TakeOverBid
        fields = ["underlying", "effective_from", "effective_to", "price", "sought"]


class Bids(_SecurityList):
    model, table_class, upload_kind = TakeOverBid, BidTable, "take-over-bids"
    description = _(
        "A binding cash bid frees the shares that it seeks from margin, and gives loan value to long calls."
    )


class SplitTable(Table):
    class Meta:
        model = Split
        fields = ["underlying", "effective_from", "new_shares", "old_shares"]


class Splits(_SecurityList):
    model, table_class, upload_kind = Split, SplitTable, "splits"
    description = _("A recorded split or consolidation is no jump, and earlier days keep their own prices.")


class BondTable(Table):
    class Meta:
        model = Bond
        fields = ["underlying", "maturity", "issuer_type", "issuer", "rating", "debt_form", "strip"]


class Bonds(_SecurityList):
    model, table_class, upload_kind = Bond, BondTable, "bonds"
    description = _("One unit is $100 of face value, so a holding of $100,000 is a quantity of 1,000.")


class UnitTable(Table):
    index = _index_column()

    class Meta:
        model = IndexUnit
        fields = ["underlying", "effective_from", "index", "units_per_index"]


class Units(_SecurityList):
    model, table_class, upload_kind = IndexUnit, UnitTable, "index-units"
    related = ["underlying", "index"]
    description = _("Units offset other products on an index only once they are tied to it here.")


class MemberTable(Table):
    index = _index_column()
    weight = PercentColumn()
    capitalization = MoneyColumn(places=0)

    class Meta:
        model = IndexMember
        fields = ["index", "date", "member", "shares", "weight", "capitalization"]


class MemberFilters(FilterSet):
    q = SearchFilter("member__symbol", "member__name_en", "member__name_fr")

    class Meta:
        model = IndexMember
        fields = ["q", "index", "date"]


class Members(Section, RecordList):
    model, table_class, filterset_class, upload_kind = IndexMember, MemberTable, MemberFilters, "index-members"
    related = ["index", "member"]
    description = _("The members of one date are the whole index, until the next date that has any.")


class ForeignIndexTable(Table):
    index = _index_column()

    class Meta:
        model = ForeignIndex
        fields = ["index", "exchange", "is_recognized"]


class ForeignIndices(Section, RecordList):
    model, table_class, upload_kind = ForeignIndex, ForeignIndexTable, "foreign-indices"
    related = ["index"]
    description = _("Indices of foreign shares, which must be traded on a recognized exchange.")


class FuturesMarginTable(Table):
    speculator = PriceColumn()
    hedger = PriceColumn()
    spread = PriceColumn()
    currency = Column(_("Currency"), accessor="product", orderable=False)

    class Meta:
        model = ExchangeMargin
        fields = ["effective_from", "product", "expiry", "speculator", "hedger", "spread", "currency"]

    def render_currency(self, value: Product) -> str:
        currency = value.against or value.underlying.currency
        return currency.symbol if currency else "CAD"

    value_currency = render_currency


class FuturesMarginFilters(FilterSet):
    class Meta:
        model = ExchangeMargin
        fields = ["product"]


class FuturesMargins(Section, RecordList):
    model, table_class, filterset_class = ExchangeMargin, FuturesMarginTable, FuturesMarginFilters
    related, upload_kind = ["product__underlying__currency", "product__against"], "futures-margins"
    description = _("The exchange's margins on futures and options on them, for one contract.")
