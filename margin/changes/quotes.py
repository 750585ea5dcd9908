"""Giving the earlier positions the later market, as far as the later result kept it."""

from dataclasses import replace
from decimal import Decimal
from typing import Any, TypeVar

from margin.changes.parts import Part
from margin.changes.positions import Exercisable, identity, intrinsic_value, listing_of, spot_of
from margin.rules.account import Account, Position
from margin.rules.instruments import Basket, Forward, Future, FutureOption, Instrument, Underlying
from margin.runs.inputs import underlyings_of

AnyInstrument = TypeVar("AnyInstrument", bound=Instrument)

_OF_UNDERLYINGS = {
    Part.PRICES: ("price", "bid"),
    Part.RATES: (
        "margin_rate",
        "group",
        "listed_future",
        "reduced_margin",
        "tracking",
        "eligibility",
        "leverage",
        "preferred",
    ),
    Part.RULES: ("sector", "index", "units_per_index", "maturity", "debt"),
}
_OF_CONTRACTS = {Part.PRICES: ("volatility",), Part.RATES: ("margin_rate", "margins", "tracking"), Part.RULES: ()}


class Quotes:
    """The prices and rates in one account's inputs, to be applied to another's. What they omit stays as it was."""

    def __init__(self, account: Account) -> None:
        held = [position.instrument for position in account.positions]
        underlyings = (*(each.underlying for each in held), *underlyings_of(account).values())
        self._underlyings = {listing_of(each): each for each in underlyings}
        held += [each.future for each in held if isinstance(each, FutureOption)]
        self._instruments = {identity(each): each for each in held}

    def applied_to(self, account: Account, part: Part) -> Account:
        positions = []
        for position in account.positions:
            old = position.instrument
            new = self._instruments.get(identity(old))
            if new is not old:
                moved = self._instrument(old, part)
                # Reuse the later instrument when it is equal: accounts share it, and no other step need touch it.
                position = Position(new if new and new == moved else moved, position.quantity, position.cover)
            positions.append(position)
        base = account.base_currency and self._underlying(account.base_currency, part)
        return replace(account, positions=tuple(positions), base_currency=base)

    def estimates(self, instrument: Instrument) -> bool:
        """Tell whether a contract's later price must be estimated: its underlying moved, and its own price is not
        known.
        """
        if not isinstance(instrument, Exercisable | Future) or self._price_of(instrument) is not None:
            return False
        return self._instrument(instrument, Part.PRICES).price != instrument.price

    def _price_of(self, instrument: Instrument) -> Decimal | None:
        return getattr(self._instruments.get(identity(instrument)), "price", None)

    def _underlying(self, old: Underlying, part: Part) -> Underlying:
        new = self._underlyings.get(listing_of(old), old)
        changes = {name: getattr(new, name) for name in _OF_UNDERLYINGS[part]}
        if new.price is None:
            changes.pop("price", None)
        return replace(old, currency=old.currency and self._underlying(old.currency, part), **changes)

    def _instrument(self, old: AnyInstrument, part: Part) -> AnyInstrument:
        new = self._instruments.get(identity(old), old)
        changes: dict[str, Any] = {name: getattr(new, name) for name in _OF_CONTRACTS[part] if hasattr(new, name)}
        if isinstance(old, FutureOption):
            changes["future"] = self._instrument(old.future, part)
        else:
            changes["underlying"] = self._underlying(old.underlying, part)
        if isinstance(old, Forward | Future) and old.against:
            changes["against"] = self._underlying(old.against, part)
        if isinstance(old, Basket) and isinstance(new, Basket):
            changes["members"] = _members(old, new, part)
        elif isinstance(old, Exercisable | Future) and part is Part.PRICES:
            price = self._price_of(old)
            changes["price"] = _estimate(old, _spot(replace(old, **changes))) if price is None else price
        return replace(old, **changes)


def _spot(contract: Exercisable | Future) -> Decimal | None:
    """Return the price of a contract's underlying, in the currency of the contract's own price."""
    if not isinstance(contract, Future):
        return spot_of(contract)
    price, against = contract.underlying.price, contract.against
    if against is None or price is None:
        return price
    return price / against.price if against.price else None


def _estimate(contract: Exercisable | Future, spot: Decimal | None) -> Decimal | None:
    """Estimate a contract's price at a new spot price: an option keeps its time value, and a future its basis."""
    was = _spot(contract)
    if contract.price is None or spot is None or was is None:
        return contract.price
    if isinstance(contract, Future):
        return contract.price + spot - was
    return max(contract.price + intrinsic_value(contract, spot) - intrinsic_value(contract, was), Decimal(0))


def _members(old: Basket, new: Basket, part: Part) -> tuple[Any, ...]:
    """Return a basket's members after a step.

    A result keeps only their weights, so any change is put down to prices.
    """
    if part is not Part.PRICES:
        return new.members
    rates = {member.symbol: member.margin_rate for member in old.members}
    return tuple(replace(each, margin_rate=rates.get(each.symbol, each.margin_rate)) for each in new.members)
