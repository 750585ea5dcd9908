"""Every share, index, unit and bond on a day, with the rates that it bears, and one index with its tests."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from margin.instruments.reports import index_report
from margin.instruments.views.tables import Section
from margin.pages.base import DayPage
from margin.rules.account import AccountType
from margin.rules.instruments import Underlying as Quoted
from margin.rules.normal_rates import normal_rate
from margin.rules.rule import Setting
from margin.runs.indices import Indices
from rates.models import AssetClass, Underlying
from rates.securities.models import Eligibility
from tabular.web import formats
from tabular.web.filters import FilterSet, SearchFilter
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.pages import DetailPage
from tabular.web.tables import Column, PercentColumn, PriceColumn, Table
from tabular.wording import joined

READ_SECURITIES = "securities.view_indexmember"
_CLASSES = (AssetClass.EQUITY, AssetClass.INDEX, AssetClass.INDEX_UNIT, AssetClass.BOND, AssetClass.TREASURY_BILL)


class SecurityTable(Table):
    symbol = Column(_("Symbol"), linkify=lambda record: record["address"], attrs={"td": {"class": "text-nowrap"}})
    name = Column(_("Name"))
    asset_class = Column(_("Class"))
    price = PriceColumn(_("Closing price"))
    currency = Column(_("Currency"))
    client_rate = PercentColumn(_("Client's rate"))
    firm_rate = PercentColumn(_("Firm's rate"))
    remarks = Column(_("Remarks"), orderable=False, default="")


class SecurityFilters(FilterSet):
    q = SearchFilter("symbol", "name_en", "name_fr")
    asset_class = ChoiceFilter(label=_("Class"), choices=[(each.value, each.label) for each in _CLASSES])


class Securities(DayPage, Section, ListPage):
    model, table_class, filterset_class = Underlying, SecurityTable, SecurityFilters
    permission_required = READ_SECURITIES
    title = _("Securities")
    description = _("The normal margin rate of each: the published or computed one, or else the rulebook's own.")

    @cached_property
    def indices(self) -> Indices:
        return Indices.on(self.date)

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().filter(asset_class__in=_CLASSES)

    def get_rows(self) -> Sequence[Any]:
        return [self._row(row, self.indices.market.underlying(row.pk)) for row in super().get_rows()]

    def _row(self, row: Underlying, quoted: Quoted) -> dict[str, Any]:
        is_index = row.asset_class == AssetClass.INDEX
        return {
            "symbol": row.symbol,
            "address": f"{reverse('instruments:index', args=[row.pk])}?date={self.date}" if is_index else None,
            "name": row.name,
            "asset_class": row.get_asset_class_display(),
            "price": quoted.price,
            "currency": quoted.currency.symbol if quoted.currency else "CAD",
            "client_rate": self._rate(quoted, AccountType.CLIENT),
            "firm_rate": self._rate(quoted, AccountType.FIRM),
            "remarks": " ".join(self._remarks(row, quoted)),
        }

    def _rate(self, quoted: Quoted, account_type: AccountType) -> Decimal | None:
        rate = normal_rate(quoted, account_type, Setting(self.date, self.indices.rulebook))
        return None if rate is None else round(rate * 100, 4)

    def _remarks(self, row: Underlying, quoted: Quoted) -> list[str]:
        market, remarks = self.indices.market, []
        if quoted.reduced_margin:
            remarks.append(gettext("Eligible for reduced margin."))
        if (eligibility := Eligibility(quoted.eligibility)) != Eligibility.LISTED:
            remarks.append(f"{eligibility.label}.")
        if quoted.bid:
            remarks.append(gettext("Take-over bid at %(price)s.") % {"price": formats.price(quoted.bid.price)})
        if quoted.index:
            remarks.append(gettext("Follows %(index)s.") % {"index": quoted.index})
        if (bond := market.bonds.get(row.pk)) and bond.maturity:
            remarks.append(gettext("Matures on %(day)s.") % {"day": formats.day(bond.maturity)})
        if row.asset_class == AssetClass.INDEX and (faults := self.indices.faults(row.pk)):
            remarks.append(formats.worded(joined(faults)))
        return remarks + [formats.worded(cause) for cause in market.causes.get(row.symbol, {}).values()]

    def get_actions(self) -> list[Link]:
        may_add = self.user.has_perm("rates.add_underlying")
        return [Link(_("Upload a file"), reverse("uploads:new", args=["underlyings"]))] if may_add else []


class IndexPage(DayPage, DetailPage):
    model, template_name = Underlying, "instruments/index.html"
    permission_required = READ_SECURITIES

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().filter(asset_class=AssetClass.INDEX)

    def get_title(self) -> str:
        return f"{self.object.symbol} · {self.object.name}"

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(Securities.title, f"{reverse('instruments:securities')}?date={self.date}")]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(report=index_report(Indices.on(self.date), self.object.pk), **kwargs)
