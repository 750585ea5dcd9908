"""An index's members on a day, and article 9001's tests of the index and of a basket on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_UP, Decimal, localcontext
from typing import Self

from margin.rulebooks.in_force import rulebook_on
from margin.rules import indices
from margin.rules.account import AccountType
from margin.rules.gaps import no_price
from margin.rules.instruments import Basket, Member, Underlying
from margin.rules.normal_rates import exchange_rate, normal_rate
from margin.rules.results import EXACT, ZERO, IncompleteError
from margin.rules.rule import Setting
from margin.rules.rulebook import Rulebook
from margin.runs.market import Market
from rates.securities.models import ForeignIndex, IndexMember
from tabular.wording import Message, Percent

_PLACES = Decimal("1e-12")
# Published weights are rounded, so their sum may miss 100 % by this many points.
_ROUNDING = Decimal("0.5")


@dataclass(frozen=True)
class Composition:
    since: date
    members: Mapping[int, indices.Constituent]  # by the share's id
    foreign: ForeignIndex | None
    faults: list[Message]  # why it is not an index


@dataclass(frozen=True)
class WeighedBasket:
    basket: Basket
    value: Decimal  # Canadian dollars, negative when short
    multiples: Decimal  # of the index
    faults: list[Message]  # why it does not qualify


class Indices:
    """Tests a day's indices and baskets under article 9001. A test that cannot be made raises `IncompleteError`."""

    def __init__(self, market: Market, rulebook: Rulebook) -> None:
        self.market, self.rulebook = market, rulebook
        self._known: dict[int, Composition | Message] = {}

    @classmethod
    def on(cls, day: date, participant_id: int | None = None) -> Self:
        """Return the day's indices under the rulebook in force."""
        rulebook = rulebook_on(day)
        return cls(Market(day, rulebook.name, participant_id), rulebook)

    def composition(self, index_id: int) -> Composition:
        if index_id not in self._known:
            try:
                self._known[index_id] = self._compose(index_id)
            except IncompleteError as error:
                self._known[index_id] = error.cause
        found = self._known[index_id]
        if isinstance(found, Message):
            raise IncompleteError(found)
        return found

    def faults(self, index_id: int) -> list[Message]:
        """Return why an index fails article 9001. One that cannot be tested is taken to pass."""
        try:
            return self.composition(index_id).faults
        except IncompleteError:
            return []

    def basket(self, index_id: int, shares: Mapping[int, Decimal], account_type: AccountType) -> WeighedBasket:
        """Value a basket and test it against its index. `shares` gives the quantity held of each share, by id."""
        market, setting = self.market, Setting(self.market.day, self.rulebook)
        composition, index = self.composition(index_id), market.underlying(index_id)
        with localcontext(EXACT):
            values = {share: quantity * _in_dollars(market.underlying(share)) for share, quantity in shares.items()}
            value = sum(values.values(), ZERO)
            # Rounded away from zero, so that a value of an exact half cent still rounds up.
            multiples = (value / _in_dollars(index)).quantize(_PLACES, ROUND_UP)
        weights = _weights({share: abs(each) for share, each in values.items()})
        members = [
            Member(
                market.underlying(share).symbol,
                composition.members[share].weight if share in composition.members else ZERO,
                weights.get(share, ZERO),
                normal_rate(market.underlying(share), account_type, setting),
            )
            for share in weights.keys() | composition.members.keys()
        ]
        members.sort(key=lambda member: member.symbol)
        faults = [*composition.faults, *indices.basket_faults(members, self.rulebook)]
        if min(shares.values()) < 0 < max(shares.values()):
            faults.append(Message("Some of its shares are held long and others short."))
        return WeighedBasket(Basket(index, tuple(members)), value, multiples, faults)

    def _compose(self, index_id: int) -> Composition:
        rows, name = IndexMember.on(self.market.day, index_id), self.market.underlying(index_id).symbol
        if not rows:
            raise IncompleteError(Message("The members of {name} are not on record.", name=name))
        shares = {row.member_id: self.market.underlying(row.member_id) for row in rows}
        values = {row.member_id: row.shares * _in_dollars(shares[row.member_id]) for row in rows if row.shares}
        fixed = {row.member_id: row.weight for row in rows if row.weight}
        if values and fixed:
            raise IncompleteError(Message("Some members of {name} have shares, and others a weight.", name=name))
        if fixed and abs((total := sum(fixed.values(), ZERO)) - 100) > _ROUNDING:
            shown = Percent(f"{total.normalize():f}")
            raise IncompleteError(Message("The weights of {name} add up to {total}.", name=name, total=shown))
        weights = _weights(values or fixed)
        members = {
            row.member_id: indices.Constituent(
                shares[row.member_id].symbol,
                weights[row.member_id],
                values[row.member_id] if row.capitalization is None else row.capitalization,
            )
            for row in rows
        }
        foreign = ForeignIndex.objects.filter(index=index_id).first()
        faults = indices.index_faults(
            list(members.values()),
            self.rulebook,
            foreign=foreign is not None,
            recognized_exchange=bool(foreign and foreign.is_recognized),
            sector=self.market.underlying(index_id).sector,
        )
        return Composition(rows[0].date, members, foreign, faults)


def _in_dollars(underlying: Underlying) -> Decimal:
    if underlying.price is None:
        raise no_price(underlying.symbol)
    return underlying.price * exchange_rate(underlying)


def _weights(values: Mapping[int, Decimal]) -> dict[int, Decimal]:
    """Return each share's weight, adjusted so that the weights add up to exactly 1.

    Otherwise a basket that copies a small index would fall short of 100 %.
    """
    with localcontext(EXACT):
        total = sum(values.values(), ZERO)
        weights = {share: (value / total).quantize(_PLACES) for share, value in values.items()}
        weights[max(weights, key=lambda share: (weights[share], share))] += 1 - sum(weights.values())
    return weights
