"""Positions as article 7210 sees them: monetary assets and liabilities, currency by currency."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypeAlias

from margin.rules.account import Account, Position, is_covered
from margin.rules.gaps import name_of, no_group, no_price, no_rate
from margin.rules.instruments import (
    AssetClass,
    Basket,
    Forward,
    Future,
    FutureOption,
    Holding,
    Instrument,
    Option,
    Underlying,
    Warrant,
)
from margin.rules.normal_rates import least_spot_rate, rate_raised
from margin.rules.results import ZERO, IncompleteError
from margin.rules.rule import Numbers
from tabular.wording import Message

CAD = "CAD"
CANADIAN_DOLLAR = Underlying(CAD, AssetClass.CURRENCY, Decimal(1), ZERO, group=1)

Priced: TypeAlias = Option | FutureOption | Warrant  # a series, with a price apart from its underlying's
OwnRate: TypeAlias = Callable[[Underlying], Decimal]
SeriesRate: TypeAlias = Callable[[Position], Decimal]  # its margin alone, as a share of its value


@dataclass(frozen=True, slots=True)
class Item:
    """A monetary asset or, when `amount` is negative, a liability, in units of its currency."""

    position: Position
    currency: str
    amount: Decimal
    due: date | None
    security_rate: Decimal = ZERO


def is_currency_position(instrument: Instrument) -> bool:
    """Return whether an instrument is currency, a currency forward or a currency future.

    Only article 7210 margins these.
    """
    return (
        isinstance(instrument, Holding | Forward | Future) and instrument.underlying.asset_class is AssetClass.CURRENCY
    )


def is_cash(item: Item, day: date) -> bool:
    """Return whether an item is a cash balance: currency that is not due on a later day."""
    held = item.position.instrument
    return isinstance(held, Holding) and is_currency_position(held) and (item.due or day) <= day


def is_security(instrument: Instrument) -> bool:
    """Return whether an instrument is a security: something with a market value and a margin of its own."""
    return isinstance(instrument, Holding | Basket | Priced) and not is_currency_position(instrument)


def is_foreign_security(instrument: Instrument) -> bool:
    return instrument.underlying.currency is not None and is_security(instrument)


def other_currency(instrument: Instrument) -> Underlying | None:
    """The foreign currency in which a security or a contract is priced."""
    against = instrument.against if isinstance(instrument, Forward | Future) else None
    return against or instrument.underlying.currency


def foreign_positions(positions: Iterable[Position]) -> list[Position]:
    """Return the positions that involve a foreign currency."""
    return _counted(p for p in positions if is_currency_position(p.instrument) or is_foreign_security(p.instrument))


def _counted(positions: Iterable[Position]) -> list[Position]:
    """Net the rows of each series, and drop covered options and positions of zero."""
    rows, series = [], defaultdict[Instrument, Decimal](Decimal)
    for position in positions:
        if not isinstance(position.instrument, Priced | Future):
            rows.append(position)
        elif not is_covered(position):
            series[position.instrument] += position.quantity
    rows += [Position(each, series[each]) for each in sorted(series, key=repr)]
    return [position for position in rows if position.quantity]


def without_loan_value(_: Position) -> Decimal:
    return Decimal(1)


def _security_item(position: Position, currency: str, own_rate: OwnRate, series_rate: SeriesRate) -> Item:
    held, underlying = position.instrument, position.instrument.underlying
    if not isinstance(held, Priced):
        value = position.quantity * known_price(underlying.price, underlying)
        rate = series_rate(position) if underlying.bid else own_rate(underlying)  # a cash offer may lower it
        return Item(position, currency, value, underlying.maturity, rate)
    if held.price is None:
        raise no_price(name_of(held))
    value = position.quantity * held.price * (1 if isinstance(held, Warrant) else held.unit)
    return Item(position, currency, value, None, series_rate(position))


def canadian_items(account: Account, own_rate: OwnRate, series_rate: SeriesRate = without_loan_value) -> list[Item]:
    """What an account has in Canadian dollars, which are foreign to it if it is kept in another currency."""
    items = [Item(Position(Holding(CANADIAN_DOLLAR), account.cash), CAD, account.cash, None)] if account.cash else []
    for position in _counted(each for each in account.positions if other_currency(each.instrument) is None):
        held = position.instrument
        if isinstance(held, Forward):
            rate = known_price(held.price or held.underlying.price, held.underlying)
            items.append(Item(position, CAD, -position.quantity * rate, held.maturity))
        elif is_security(held):
            items.append(_security_item(position, CAD, own_rate, series_rate))
    return items


def items_of(position: Position, own_rate: OwnRate, series_rate: SeriesRate = without_loan_value) -> list[Item]:
    """Return a position's monetary items: one, or two for a contract between two foreign currencies."""
    instrument, underlying = position.instrument, position.instrument.underlying
    other = other_currency(instrument)
    if other and is_security(instrument):
        return [_security_item(position, other.symbol, own_rate, series_rate)]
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
            if isinstance(instrument, Future):
                raise no_price(name_of(instrument))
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
    """Each currency's price, rate and group, read from an account's positions. Asking for a missing one is an error.

    Rates are set against the Canadian dollar. Against another `base`, a currency takes the higher of the two.
    """

    def __init__(
        self, positions: Iterable[Position], base: Underlying | None = None, numbers: Numbers | None = None
    ) -> None:
        self._base, self._numbers = base, numbers
        self.notes: dict[str, Message] = {}  # by currency, where its rate was raised to its group's floor
        self._mentions: dict[str, list[Underlying]] = {CAD: [CANADIAN_DOLLAR]} if base else {}
        self._with_futures: set[str] = set()
        for position in positions:
            instrument = position.instrument
            for underlying in (instrument.underlying, other_currency(instrument)):
                if underlying and underlying.asset_class is AssetClass.CURRENCY:
                    mentions = self._mentions.setdefault(underlying.symbol, [])
                    if underlying not in mentions:
                        mentions.append(underlying)
                    if isinstance(instrument, Future) and instrument.is_recognized:
                        self._with_futures.add(underlying.symbol)
        if base:
            self._mentions.setdefault(base.symbol, []).append(base)

    def underlying(self, currency: str) -> Underlying:
        """The currency, priced in Canadian dollars if any position prices it so."""
        return min(self._mentions[currency], key=lambda each: (each.price is None, each.currency is not None))

    def spot(self, currency: str) -> Decimal:
        underlying = self.underlying(currency)
        price = known_price(underlying.price, underlying)
        if through := underlying.currency:
            return price * known_price(through.price, through)
        return price

    def has_rate(self, currency: str) -> bool:
        return any(underlying.margin_rate is not None for underlying in self._mentions[currency])

    def spot_rate(self, currency: str) -> Decimal:
        rate = self._own_rate(currency)
        return max(rate, self._own_rate(self._base.symbol)) if self._base else rate

    def group(self, currency: str) -> int:
        group = self._own_group(currency)
        return max(group, self._own_group(self._base.symbol)) if self._base else group

    def _own_rate(self, currency: str) -> Decimal:
        for underlying in self._mentions[currency]:
            if underlying.margin_rate is not None:
                return self._floored(currency, underlying.margin_rate)
        raise no_rate(currency)

    def _floored(self, currency: str, rate: Decimal) -> Decimal:
        group = next((each.group for each in self._mentions[currency] if each.group), None)
        if self._numbers is None or currency == CAD or rate >= (least := least_spot_rate(group, self._numbers)):
            return rate
        self.notes[currency] = rate_raised(currency, rate, least)
        return least

    def _own_group(self, currency: str) -> int:
        for underlying in self._mentions[currency]:
            if underlying.group is not None:
                return underlying.group
        raise no_group(currency)

    def has_listed_future(self, currency: str) -> bool:
        return currency in self._with_futures or any(each.listed_future for each in self._mentions[currency])
