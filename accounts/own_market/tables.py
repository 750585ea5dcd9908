from typing import Any

from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.own_market.labels import LABELS
from accounts.own_market.models import OwnQuote
from accounts.own_market.quotes import from_json
from rates.models import Underlying
from rates.products.models import Product, Series
from tabular.web import formats
from tabular.web.tables import CodeColumn, Column, PriceColumn, Table

_PER_CENT = ("volatility", "margin_rate", "tracking_rate", "bid_share", "warrant_margin_rate")


def _its_prices(record: Underlying | Series) -> str:
    return reverse("own_market:prices", query={record._meta.model_name: record.pk})


class _Choosable(Table):
    choose = Column(_("Choose"), accessor="pk", orderable=False, exclude_from_export=True)

    def render_choose(self, record: Any) -> str:
        label = gettext("Choose %(name)s") % {"name": record}
        box = '<input class="form-check-input" type="checkbox" form="adoption" name="ids" value="{}" aria-label="{}">'
        return format_html(box, record.pk, label)


class UnderlyingTable(_Choosable):
    participant = CodeColumn(_("Participant"), accessor="owner__code")
    symbol = CodeColumn(linkify=_its_prices)
    name = Column(_("Name"), order_by="name_en")
    currency = CodeColumn(accessor="currency__symbol", verbose_name=_("Currency"), default="CAD")

    class Meta:
        model = Underlying
        fields = ["choose", "participant", "symbol", "name", "asset_class", "currency"]


class ProductTable(_Choosable):
    participant = CodeColumn(_("Participant"), accessor="owner__code")
    underlying = CodeColumn(_("Underlying"), accessor="underlying__symbol")

    class Meta:
        model = Product
        fields = ["choose", "participant", "symbol", "kind", "underlying", "unit", "clearing_house"]


class SeriesTable(_Choosable):
    participant = CodeColumn(_("Participant"), accessor="owner__code")
    symbol = CodeColumn(_("Series"), empty_values=(), order_by=["product__symbol", "expiry"], linkify=_its_prices)
    underlying = CodeColumn(_("Underlying"), accessor="product__underlying__symbol")
    clearing_house = Column(_("Clearing house"), accessor="product__clearing_house")
    future = CodeColumn(orderable=False)

    class Meta:
        model = Series
        fields = ["choose", "participant", "symbol", "underlying", "expiry", "clearing_house", "future"]

    def render_symbol(self, record: Series) -> str:
        return str(record)

    value_symbol = render_symbol


class QuoteTable(_Choosable):
    participant = CodeColumn(_("Participant"), accessor="participant__code")
    subject = CodeColumn(_("Symbol"), empty_values=(), orderable=False)
    price = PriceColumn(_("Firm's price"), accessor="price", orderable=False)
    desk_price = PriceColumn(_("Desk's price"), orderable=False)
    terms = Column(_("Terms"), accessor="facts", orderable=False)

    class Meta:
        model = OwnQuote
        fields = ["choose", "participant", "date", "subject", "price", "desk_price", "terms"]

    def render_subject(self, record: OwnQuote) -> str:
        return str(record.series or record.underlying)

    def render_terms(self, value: dict[str, Any]) -> str:
        facts = from_json(value)
        shown = {key: (formats.percent if key in _PER_CENT else formats.shown)(facts[key]) for key in facts}
        terms = [f"{label} {shown[key]}" for key, label in LABELS.items() if key in shown and key != "price"]
        return " · ".join(terms) or formats.MISSING

    value_subject, value_terms = render_subject, render_terms
