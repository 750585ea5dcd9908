"""Article 9001's tests, laid out for a page or the API. Weights and rates are in per cent."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from accounts.models import Account
from accounts.positions.snapshots import current_snapshot
from accounts.scoping import scope
from margin.rules import indices as rules
from margin.rules.account import AccountType
from margin.rules.results import ZERO, IncompleteError
from margin.runs.baskets import baskets_in
from margin.runs.holdings import holdings_of
from margin.runs.indices import Indices, WeighedBasket
from rates.securities.models import ForeignIndex
from tabular.wording import Message


@dataclass(frozen=True)
class IndexWeight:
    symbol: str
    weight: Decimal
    capitalization: Decimal


@dataclass(frozen=True, kw_only=True)
class IndexReport:
    symbol: str
    qualifies: bool | None  # None: it cannot be tested, and the faults say why
    faults: list[Message]
    least_members: Decimal
    greatest_weight: Decimal
    least_capitalization: Decimal
    since: date | None = None
    members: list[IndexWeight] = field(default_factory=list)  # the heaviest first
    average_capitalization: Decimal | None = None
    foreign: ForeignIndex | None = None


def index_report(indices: Indices, index_id: int) -> IndexReport:
    fewest, heaviest = rules.index_limits(indices.rulebook, sector=indices.market.underlying(index_id).sector)
    untested = IndexReport(
        symbol=indices.market.underlying(index_id).symbol,
        qualifies=None,
        faults=[],
        least_members=fewest,
        greatest_weight=heaviest * 100,
        least_capitalization=indices.rulebook["index_least_capitalization"],
    )
    try:
        composition = indices.composition(index_id)
    except IncompleteError as error:
        return replace(untested, faults=[error.cause])
    members = [
        IndexWeight(each.symbol, each.weight * 100, each.capitalization) for each in composition.members.values()
    ]
    return replace(
        untested,
        qualifies=not composition.faults,
        faults=composition.faults,
        since=composition.since,
        members=sorted(members, key=lambda member: (-member.weight, member.symbol)),
        average_capitalization=sum((member.capitalization for member in members), ZERO) / len(members),
        foreign=composition.foreign,
    )


@dataclass(frozen=True)
class BasketWeight:
    symbol: str
    index_weight: Decimal
    basket_weight: Decimal
    margin_rate: Decimal | None

    @property
    def missing_weight(self) -> Decimal:
        return max(self.index_weight - self.basket_weight, ZERO)


@dataclass(frozen=True, kw_only=True)
class BasketReport:
    index: int
    symbol: str
    qualifies: bool | None  # None: it cannot be tested, and the faults say why
    faults: list[Message]
    value: Decimal | None = None
    multiples: Decimal | None = None
    cumulative_weight: Decimal | None = None
    least_weight: Decimal | None = None
    incremental_margin: Decimal | None = None
    members: list[BasketWeight] = field(default_factory=list)  # the most wanting first


def basket_reports(account: Account, day: date) -> Iterator[BasketReport]:
    with scope(account.participant_id):
        snapshot = current_snapshot(day)
    if not snapshot or not snapshot.positions.filter(account=account, basket__isnull=False).exists():
        return
    indices = Indices.on(day, account.participant_id)
    holdings = holdings_of(account.participant_id, [account.pk], indices.market)[account.pk]
    for index_id, shares in baskets_in(holdings).items():
        try:
            weighed = indices.basket(
                index_id, shares, AccountType.CLIENT if account.on(day).is_client else AccountType.FIRM
            )
        except IncompleteError as error:
            symbol = indices.market.underlying(index_id).symbol
            yield BasketReport(index=index_id, symbol=symbol, qualifies=None, faults=[error.cause])
        else:
            yield _basket_report(index_id, weighed, indices)


def _basket_report(index_id: int, weighed: WeighedBasket, indices: Indices) -> BasketReport:
    members = weighed.basket.members
    incremental = None if weighed.faults else rules.incremental_rate(members)
    weights = [
        BasketWeight(
            each.symbol, each.index_weight * 100, each.basket_weight * 100, each.margin_rate and each.margin_rate * 100
        )
        for each in members
    ]
    return BasketReport(
        index=index_id,
        symbol=weighed.basket.underlying.symbol,
        qualifies=not weighed.faults,
        faults=weighed.faults,
        value=weighed.value,
        multiples=weighed.multiples,
        cumulative_weight=rules.cumulative_weight(members) * 100,
        least_weight=rules.least_weight(members, indices.rulebook) * 100,
        incremental_margin=None if incremental is None else incremental * abs(weighed.value),
        members=sorted(weights, key=lambda member: -member.missing_weight),
    )
