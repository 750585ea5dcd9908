"""Applies the checks of `rates.plausible` to the desk's series, against the desk's closing prices."""

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from rates import plausible
from rates.models import AssetClass, Close
from tabular.web.formats import worded
from tabular.wording import Message

if TYPE_CHECKING:
    from rates.products.models import Series


def nearest_close(underlying_id: int, day: date) -> Decimal | None:
    """A close good enough to judge an order of magnitude: the last one up to `day`, else the first after it."""
    closes = Close.objects.filter(underlying=underlying_id).values_list("value", flat=True)
    return closes.filter(date__lte=day).order_by("-date").first() or closes.order_by("date").first()


def strike_fault(series: "Series", spot: Decimal | None) -> str | None:
    if spot is None or series.strike is None:
        return None
    product, strike = series.product, series.strike_in_dollars
    if product.underlying.asset_class != AssetClass.CURRENCY:
        return None if product.futures_id else _worded(plausible.thousandths_fault(strike, spot))
    fault = plausible.futures_price_fault if product.futures_id else plausible.currency_strike_fault
    return _worded(fault(strike, spot))


def price_fault(series: "Series", price: Decimal, spot: Decimal | None) -> str | None:
    product = series.product
    if product.against_id:
        return forward_fault(price, product.underlying_id, product.against_id, series.expiry)
    if series.kind == "future":
        # The close of an interest rate, if it has one, may be the rate and not the price.
        if spot is None or product.underlying.asset_class == AssetClass.INTEREST_RATE:
            return None
        return _worded(plausible.futures_price_fault(price, spot))
    dollars, strike = price * product.quote_scale, series.strike_in_dollars if series.strike else None
    return _worded(
        plausible.premium_fault(series.kind, dollars, strike, product.unit, None if product.futures_id else spot)
    )


def forward_fault(rate: Decimal, currency_id: int, against_id: int | None, day: date) -> str | None:
    spot, other = nearest_close(currency_id, day), nearest_close(against_id, day) if against_id else Decimal(1)
    return None if spot is None or other is None else _worded(plausible.exchange_rate_fault(rate, spot / other))


def _worded(fault: Message | None) -> str | None:
    return worded(fault) if fault else None
