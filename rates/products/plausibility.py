"""Strikes, prices and contract rates that cannot be right. The admin, uploads and the API refuse them alike."""

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from rates.models import AssetClass, Close

if TYPE_CHECKING:
    from rates.products.models import Series


def nearest_close(underlying_id: int, day: date) -> Decimal | None:
    """A close good enough to judge an order of magnitude: the last one up to `day`, else the first after it."""
    closes = Close.objects.filter(underlying=underlying_id).values_list("value", flat=True)
    return closes.filter(date__lte=day).order_by("-date").first() or closes.order_by("date").first()


def strike_fault(series: "Series", spot: Decimal | None) -> str | None:
    if spot is None or series.strike is None or series.product.underlying.asset_class != AssetClass.CURRENCY:
        return None
    strike = series.strike_in_dollars
    if series.product.futures_id:
        return None if _is_near(strike, spot) else _far_from_the_underlying()
    if strike < spot / 10:
        return _("This strike is under a tenth of the spot rate. Enter it in cents (120.50), not dollars (1.2050).")
    if strike > spot * 10:
        return _("This strike is over ten times the spot rate. Enter it in cents per unit (120.50).")
    return None


def price_fault(series: "Series", price: Decimal, spot: Decimal | None) -> str | None:
    product = series.product
    if product.against_id:
        return forward_fault(price, product.underlying_id, product.against_id, series.expiry)
    if series.kind == "future":
        # The close of an interest rate, if it has one, may be the rate and not the price.
        unrelated = spot is None or product.underlying.asset_class == AssetClass.INTEREST_RATE
        return None if unrelated or _is_near(price, spot or price) else _far_from_the_underlying()
    if price < 0:
        return _("Only futures can have a negative price.")
    if series.kind == "put" and series.strike is not None and price > series.strike:
        return _("A put cannot be worth more than its strike.")
    if spot is None or product.futures_id:
        return None
    if series.kind == "call" and price * product.quote_scale > spot:
        return _("A call cannot be worth more than its underlying.")
    if series.kind == "warrant" and price > spot * product.unit:
        return _("A warrant cannot be worth more than the shares that it buys.")
    return None


def forward_fault(rate: Decimal, currency_id: int, against_id: int | None, day: date) -> str | None:
    spot, other = nearest_close(currency_id, day), nearest_close(against_id, day) if against_id else Decimal(1)
    if spot is None or other is None or _is_near(rate, spot / other):
        return None
    return _("This is under a tenth of the spot rate, or over ten times it. Enter the price of one unit, not cents.")


def _is_near(price: Decimal, spot: Decimal) -> bool:
    return spot / 10 <= price <= spot * 10


def _far_from_the_underlying() -> str:
    return _("This is under a tenth of the underlying's close, or over ten times it. Use the same unit as the close.")
