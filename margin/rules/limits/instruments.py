"""The engine's instruments, as position limits see them."""

from decimal import Decimal
from typing import NamedTuple

from margin.rules.instruments import Clearing, Future, FutureOption, Instrument, Option
from margin.rules.limits.positions import Series


class Listed(NamedTuple):
    symbol: str  # of the underlying
    on_future: bool
    series: Series
    futures_price: Decimal | None = None


def listed(instrument: Instrument) -> Listed | None:
    """Return an instrument as position limits count it, or None if it is not a listed option or future."""
    match instrument:
        case Option() if instrument.clearing is not Clearing.OVER_THE_COUNTER:
            terms = instrument.expiry, instrument.strike, instrument.unit, instrument.sponsored
            return Listed(instrument.underlying.symbol, False, Series(instrument.right.value, *terms))
        case FutureOption():
            series = Series(instrument.right.value, instrument.expiry, instrument.strike, instrument.unit)
            return Listed(instrument.underlying.symbol, True, series, instrument.future.price)
        case Future():
            return Listed(
                instrument.underlying.symbol, True, Series("future", instrument.expiry, None, instrument.unit)
            )
    return None
