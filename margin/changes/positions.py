"""What an instrument is and what it is worth, apart from any day's rules."""

from collections.abc import Iterable
from decimal import Decimal
from typing import TypeAlias

from margin.rules.account import Position
from margin.rules.instruments import Forward, Future, FutureOption, Instrument, Option, Underlying, Warrant

Exercisable: TypeAlias = Option | FutureOption | Warrant
Identity: TypeAlias = tuple[object, ...]

_TERMS = (
    *("right", "strike", "expiry", "maturity", "unit"),
    *("clearing", "style", "sponsored", "cash_settled", "non_allowable"),
)


def identity(instrument: Instrument) -> Identity:
    """Return a key that identifies an instrument on any day, whatever its prices and rates."""
    terms = [getattr(instrument, name, None) for name in _TERMS]
    if isinstance(instrument, Forward):
        terms += [instrument.price, instrument.against and instrument.against.symbol]
    elif isinstance(instrument, Future):
        terms.append(instrument.against and instrument.against.symbol)
    elif isinstance(instrument, FutureOption):
        terms.append(instrument.future.expiry)
    return type(instrument).__name__, *listing_of(instrument.underlying), *terms


def listing_of(underlying: Underlying) -> Identity:
    """Return an underlying's symbol, class and currency. A firm's own records may give one symbol to two listings."""
    return underlying.symbol, underlying.asset_class.value, underlying.currency and underlying.currency.symbol


def intrinsic_value(option: Exercisable, spot: Decimal) -> Decimal:
    """Return an option's price at expiry with its underlying at `spot`: by the unit, or whole for a warrant."""
    if isinstance(option, Warrant):
        return max(spot - option.strike, Decimal(0)) * option.unit
    return max(spot - option.strike if option.is_call else option.strike - spot, Decimal(0))


def spot_of(option: Exercisable) -> Decimal | None:
    return option.future.price if isinstance(option, FutureOption) else option.underlying.price


def point_value(instrument: Instrument) -> Decimal | None:
    """The Canadian dollars that one point of its price is worth, for a quantity of one."""
    units: Decimal = Decimal(1) if isinstance(instrument, Warrant) else getattr(instrument, "unit", Decimal(1))
    currency = instrument.underlying.currency
    if currency is None:
        return units
    return None if currency.price is None else units * currency.price


def covered_value(positions: Iterable[Position]) -> Decimal:
    """Return the value of the covered short options, which covers keep out of equity, as far as it is known."""
    total = Decimal(0)
    for position in positions:
        option = position.instrument
        if position.cover and isinstance(option, Option) and option.price and (point := point_value(option)):
            total -= position.quantity * option.price * point
    return total
