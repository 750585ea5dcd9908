"""Positions as article 7210 sees them: monetary assets and liabilities, currency by currency."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from margin.rules.account import Position
from margin.rules.gaps import no_group, no_price, no_rate
from margin.rules.instruments import AssetClass, Basket, Forward, Future, Holding, Instrument, Underlying
from margin.rules.results import ZERO, IncompleteError
from tabular.wording import Message


@dataclass(frozen=True, slots=True)
class Item:
    """A monetary asset or, when `amount` is negative, a liability, in units of its currency."""

    position: Position
    currency: str
    amount: Decimal
    due: date | None
    security_rate: Decimal = ZERO


def is_currency_position(instrument: Instrument) -> bool:
    """Whether article 7210 alone margins it. A foreign security also bears a margin of its own."""
    return (
        isinstance(instrument, Holding | Forward | Future) and instrument.underlying.asset_class is AssetClass.CURRENCY
    )


def is_foreign_security(instrument: Instrument) -> bool:
    return (
        isinstance(instrument, Holding | Basket)
        and instrument.underlying.currency is not None
        and not is_currency_position(instrument)
    )


def other_currency(instrument: Instrument) -> Underlying | None:
    """The foreign currency in which a security or a contract is priced."""
    return instrument.against if isinstance(instrument, Forward) else instrument.underlying.currency


def items_of(position: Position, own_rate: Callable[[Underlying], Decimal]) -> list[Item]:
    """One item, or two for a contract between two foreign currencies."""
    instrument, underlying = position.instrument, position.instrument.underlying
    other = other_currency(instrument)
    if other and is_foreign_security(instrument):
        value = position.quantity * known_price(underlying.price, underlying)
        return [Item(position, other.symbol, value, underlying.maturity, own_rate(underlying))]
    if isinstance(instrument, Holding):
        return [Item(position, underlying.symbol, position.quantity, instrument.maturity)]
    assert isinstance(instrument, Forward | Future)
    if isinstance(instrument, Forward):
        amount, due = position.quantity, instrument.maturity
    else:
        amount, due = position.quantity * instrument.unit, instrument.expiry
    items = [Item(position, underlying.symbol, amount, due)]
    if other:
        if instrument.price is None:
            cause = Message(
                "The contract of {currency} against {other} has no rate.",
                currency=underlying.symbol,
                other=other.symbol,
            )
            raise IncompleteError(cause)
        items.append(Item(position, other.symbol, -amount * instrument.price, due))
    return items


def known_price(price: Decimal | None, underlying: Underlying) -> Decimal:
    if price is None:
        raise no_price(underlying.symbol)
    return price


class Quotes:
    """What an account's positions say of each currency. What none says is a gap, raised when it is needed."""

    def __init__(self, positions: Iterable[Position]) -> None:
        self._mentions: dict[str, list[Underlying]] = {}
        self._with_futures: set[str] = set()
        for position in positions:
            instrument = position.instrument
            for underlying in (instrument.underlying, other_currency(instrument)):
                if underlying and underlying.asset_class is AssetClass.CURRENCY:
                    mentions = self._mentions.setdefault(underlying.symbol, [])
                    if underlying not in mentions:
                        mentions.append(underlying)
                    if isinstance(instrument, Future):
                        self._with_futures.add(underlying.symbol)

    def underlying(self, currency: str) -> Underlying:
        """The currency, priced in Canadian dollars if any position prices it so."""
        return min(self._mentions[currency], key=lambda each: (each.price is None, each.currency is not None))

    def spot(self, currency: str) -> Decimal:
        underlying = self.underlying(currency)
        price = known_price(underlying.price, underlying)
        if through := underlying.currency:
            return price * known_price(through.price, through)
        return price

    def spot_rate(self, currency: str) -> Decimal:
        for underlying in self._mentions[currency]:
            if underlying.margin_rate is not None:
                return underlying.margin_rate
        raise no_rate(currency)

    def group(self, currency: str) -> int:
        for underlying in self._mentions[currency]:
            if underlying.group is not None:
                return underlying.group
        raise no_group(currency)

    def has_listed_future(self, currency: str) -> bool:
        return currency in self._with_futures or any(each.listed_future for each in self._mentions[currency])
