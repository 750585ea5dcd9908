"""Which short contracts an account's escrow receipts and letters of guarantee cover (articles 9604, 9654)."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal

from accounts.positions.models import Cover
from margin.findings.kinds import Detection
from margin.rules import account as engine
from margin.rules.cover import Deposit, Institution, support
from margin.rules.instruments import Option
from margin.rules.rulebook import Rulebook
from margin.runs.findings import INVALID_COVER
from margin.runs.holdings import PositionKey
from margin.runs.market import Market
from tabular.wording import Message, joined


def covers_of(accounts: Collection[int], day: date) -> dict[int, list[Cover]]:
    lodged = Cover.unscoped.filter(account__among=accounts, deposited_on__lte=day).exclude(released_on__lte=day)
    covers = defaultdict(list)
    for cover in lodged.select_related("issuer", "account").order_by("pk"):
        covers[cover.account_id].append(cover)
    return dict(covers)


def apply_covers(
    holdings: Mapping[PositionKey, Decimal], covers: Sequence[Cover], market: Market, rulebook: Rulebook
) -> tuple[tuple[engine.Position, ...], list[Detection]]:
    """Return the account's positions, with covered contracts split off, and a remark for each cover that fails."""
    positions, remarks = [], []
    for held, quantity in holdings.items():
        instrument = held.instrument(market)
        for cover in covers:
            if cover.series_id == held.series and quantity < 0 and isinstance(instrument, Option):
                contracts, faults = support(deposit_of(cover, market.day), instrument, rulebook, market.day)
                if faults:
                    remarks.append(_remark(cover, faults, rulebook, market.day))
                if covered := min(Decimal(contracts), -quantity):
                    positions.append(engine.Position(instrument, -covered, engine.Cover(cover.kind)))
                    quantity += covered
        if quantity:
            positions.append(engine.Position(instrument, quantity))
    return tuple(positions), remarks


def uncovered(
    held: PositionKey, quantity: Decimal, covers: Sequence[Cover], market: Market, rulebook: Rulebook
) -> Decimal:
    """Return the part of a position that no valid cover supports."""
    if not covers:
        return quantity
    positions, _ = apply_covers({held: quantity}, covers, market, rulebook)
    return sum((position.quantity for position in positions if position.cover is None), Decimal(0))


def deposit_of(cover: Cover, day: date) -> Deposit:
    issuer = cover.issuer
    return Deposit(
        kind=engine.Cover(cover.kind),
        amount=cover.amount,
        deposited_on=cover.deposited_on,
        accepted=cover.is_accepted,
        issuer=Institution(issuer.kind),
        issuer_approved=(issuer.approved_on or date.max) <= day < (issuer.approval_withdrawn_on or date.max),
        issuer_capital=issuer.capital_and_surplus,
        securities_mature_on=cover.securities_mature_on,
        market_value=cover.market_value,
    )


def _remark(cover: Cover, faults: Sequence[Message], rulebook: Rulebook, day: date) -> Detection:
    message = Message(
        "Cover {reference} of account {account} does not count. {faults}",
        reference=cover.reference,
        account=cover.account.number,
        faults=joined(faults),
    )
    article = rulebook.cite("9604" if cover.account.on(day).is_client else "9654")
    return Detection(INVALID_COVER, message, key=str(cover.pk), article=article)
