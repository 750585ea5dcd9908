"""Accounts as they would stand after a sudden move in the market. No time passes, and no one trades."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal, localcontext
from typing import Any, NamedTuple, Self

import numpy as np

from margin.rules.account import Account, AccountType, Position
from margin.rules.gains import greatest_gain, marks_of, moves_capital
from margin.rules.gaps import name_of, no_price
from margin.rules.instruments import (
    AssetClass,
    Basket,
    ExchangeMargins,
    Forward,
    Future,
    FutureOption,
    Instrument,
    Option,
    Right,
    Style,
    Tracking,
    Underlying,
    Warrant,
)
from margin.rules.normal_rates import normal_rate
from margin.rules.pricing.valuation import AnyOption, PricingRates, Valuation
from margin.rules.results import EXACT, ZERO
from margin.rules.rule import Setting
from margin.rules.rulebook import Rulebook
from tabular.wording import Message

GENERAL_MOVES = ("currency_move", "price_move", "volatility_move", "margin_rate_move")
_SHARES_AND_INDICES = (AssetClass.EQUITY, AssetClass.INDEX, AssetClass.INDEX_UNIT)
_ONE = Decimal(1)
_DEEPEST_FALL = Decimal("-0.99")


@dataclass(frozen=True)
class Shock:
    """A sudden move in the market. Each move is a fraction of today's figure: -0.1 is a tenth less."""

    currency_move: Decimal = ZERO  # of every currency, in Canadian dollars
    price_move: Decimal = ZERO  # of every share, index and index unit
    volatility_move: Decimal = ZERO
    margin_rate_move: Decimal = ZERO
    moves: Mapping[str, Decimal] = field(default_factory=dict)  # by symbol, in place of the general move

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        """Read a stored shock, whose moves are in per cent."""
        general = {name: Decimal(stored.get(name, 0)) / 100 for name in GENERAL_MOVES}
        return cls(moves={symbol: Decimal(move) / 100 for symbol, move in stored.get("moves", {}).items()}, **general)

    def own_move(self, underlying: Underlying) -> Decimal | None:
        """Return the move given for this underlying, if any. Units follow their index, unless they are named."""
        if underlying.symbol in self.moves:
            return self.moves[underlying.symbol]
        return _leveraged(self.moves[underlying.index], underlying) if underlying.index in self.moves else None

    def move_of(self, underlying: Underlying) -> Decimal:
        if (move := self.own_move(underlying)) is not None:
            return move
        if underlying.asset_class is AssetClass.CURRENCY:
            return self.currency_move
        return _leveraged(self.price_move, underlying) if underlying.asset_class in _SHARES_AND_INDICES else ZERO


def _leveraged(move: Decimal, fund: Underlying) -> Decimal:
    """Return a fund's move for a move of its market. Like any move, it leaves at least a hundredth of the price."""
    return move if fund.leverage == 1 else max(move * fund.leverage, _DEEPEST_FALL)


class _Shocked(NamedTuple):
    account: Account
    gaps: list[Message]
    #: The part of the change in equity that lies in assets which do not count as capital.
    non_allowable_gain: Decimal


class Shocked(_Shocked):
    #: What a firm's account gains, as its capital counts it. It is no field, so that the tuple keeps three items.
    capital_gain = ZERO


class Repricer:
    """Fits the accounts' options to the day's prices once, and then shocks them any number of times."""

    def __init__(self, accounts: Sequence[Account], day: date, rulebook: Rulebook, market: PricingRates) -> None:
        self._accounts, self._setting = accounts, Setting(day, rulebook)
        held = {id(each.instrument): each.instrument for account in accounts for each in account.positions}
        self._valuation = Valuation(filter(None, map(_as_option, held.values())), day, market)

    def under(self, shock: Shock) -> list[Shocked]:
        options = self._valuation.options
        moves = np.array([float(shock.move_of(option.underlying)) for option in options]).reshape(-1, 1)
        changes = self._valuation.changes(moves, float(shock.volatility_move))[:, 0].tolist()
        by_option = {option: Decimal(f"{change:.8f}") for option, change in zip(options, changes, strict=True)}
        with localcontext(EXACT):
            movers = {kind: _Mover(shock, by_option, kind, self._setting) for kind in AccountType}
            return [self._shocked(account, movers[account.account_type]) for account in self._accounts]

    def _shocked(self, account: Account, mover: "_Mover") -> Shocked:
        positions, cash, capital_gain, non_allowable = [], account.cash, ZERO, ZERO
        gaps: list[Message] = []
        for position in account.positions:
            old, new = position.instrument, mover.instrument(position.instrument)
            positions.append(Position(new, position.quantity, position.cover))
            settles = isinstance(old, Future) or (isinstance(old, Forward) and old.price is None)
            counts = account.account_type is AccountType.FIRM and moves_capital(position)
            is_non_allowable = getattr(old, "non_allowable", False)
            if settles or counts or is_non_allowable:
                before, after = marks_of(old, new)
                if before.is_priced and after.is_priced:
                    gain = greatest_gain(position.quantity, before, after) or ZERO
                    # The engine's equity has neither futures nor a forward with no rate on record.
                    cash += gain if settles else ZERO
                    capital_gain += gain if counts else ZERO
                    non_allowable += gain if is_non_allowable else ZERO
                elif isinstance(old, Future) and old.underlying.price != new.underlying.price:
                    gaps.append(no_price(name_of(old)).cause)
            if getattr(new, "price", ZERO) is None and not position.cover and (option := _as_option(old)):
                gaps += filter(None, [self._valuation.faults.get(option)])
        base = account.base_currency and mover.underlying(account.base_currency)
        moved = replace(account, positions=tuple(positions), cash=cash, base_currency=base)
        shocked = Shocked(moved, gaps, non_allowable)
        shocked.capital_gain = capital_gain
        return shocked


class _Mover:
    """Moves each instrument once, so that accounts still share them."""

    def __init__(self, shock: Shock, changes: Mapping[AnyOption, Decimal], kind: AccountType, setting: Setting) -> None:
        self._shock, self._changes, self._kind, self._setting = shock, changes, kind, setting
        self._rate_factor = 1 + shock.margin_rate_move
        self._moved: dict[int, Any] = {}

    def instrument(self, held: Instrument) -> Any:
        if id(held) not in self._moved:
            self._moved[id(held)] = replace(held, **self._new_fields(held))
        return self._moved[id(held)]

    def _new_fields(self, held: Instrument) -> dict[str, Any]:
        if isinstance(held, FutureOption):
            return {"future": self.instrument(held.future), "margins": self._table(held.margins), **self._quote(held)}
        fields: dict[str, Any] = {"underlying": self.underlying(held.underlying)}
        if isinstance(held, Option):
            fields |= self._quote(held)
        elif isinstance(held, Future):
            price = self._price(held.price, held.underlying)
            if held.against:
                fields["against"] = self.underlying(held.against)
                price = price and price / (1 + self._shock.move_of(held.against))
            fields |= {"price": price, "margins": self._table(held.margins), "tracking": self._tracking(held.tracking)}
        elif isinstance(held, Warrant):
            fields |= self._warrant(held)
        elif isinstance(held, Basket):
            fields["members"] = tuple(replace(each, margin_rate=self._rate(each.margin_rate)) for each in held.members)
        elif isinstance(held, Forward) and held.against:
            fields["against"] = self.underlying(held.against)
        return fields

    def underlying(self, old: Underlying) -> Underlying:
        currency = old.currency and self.underlying(old.currency)
        new = replace(old, price=self._price(old.price, old), currency=currency, tracking=self._tracking(old.tracking))
        if self._rate_factor == 1:
            return new
        return replace(new, margin_rate=self._rate(normal_rate(new, self._kind, self._setting)))

    def _price(self, price: Decimal | None, underlying: Underlying) -> Decimal | None:
        return price and price + abs(price) * self._shock.move_of(underlying)

    def _quote(self, option: AnyOption) -> dict[str, Decimal | None]:
        """Return an option's shocked price and volatility. One that no model fits loses its price if anything moves."""
        if not (self._shock.move_of(option.underlying) or self._shock.volatility_move):
            return {"price": option.price}
        change = self._changes.get(option)
        price = None if change is None or option.price is None else max(option.price + change, ZERO)
        return {
            "price": price,
            "volatility": option.volatility and option.volatility * (1 + self._shock.volatility_move),
        }

    def _warrant(self, warrant: Warrant) -> dict[str, Decimal | None]:
        each_share = self._quote(_call_of(warrant))["price"]
        price = warrant.price if each_share == _call_of(warrant).price else each_share and each_share * warrant.unit
        return {"price": price, "margin_rate": self._rate(warrant.margin_rate)}

    def _rate(self, rate: Decimal | None) -> Decimal | None:
        return rate and min(rate * self._rate_factor, max(rate, _ONE))

    def _tracking(self, rates: Iterable[Tracking]) -> tuple[Tracking, ...]:
        return tuple(replace(each, rate=each.rate * self._rate_factor) for each in rates)

    def _table(self, row: ExchangeMargins | None) -> ExchangeMargins | None:
        if row is None:
            return None
        hedger, spread = (amount and amount * self._rate_factor for amount in (row.hedger, row.spread))
        return ExchangeMargins(row.speculator * self._rate_factor, hedger, spread)


def _as_option(held: Instrument) -> AnyOption | None:
    if isinstance(held, Warrant):
        return _call_of(held)
    return held if isinstance(held, Option | FutureOption) else None


def _call_of(warrant: Warrant) -> Option:
    price = warrant.price and EXACT.divide(warrant.price, warrant.unit)
    terms = warrant.underlying, Right.CALL, warrant.strike, warrant.expiry, warrant.unit
    return Option(*terms, price, style=Style.AMERICAN)
