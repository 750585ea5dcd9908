"""The margin that an order adds, and whether the client's equity or the firm's capital can bear it."""

from dataclasses import dataclass, replace
from decimal import Decimal

from accounts.models import Account
from accounts.scoping import scope
from margin.limits.listing import Listing
from margin.rules import account as engine
from margin.rules.results import Result
from margin.runs import methods
from margin.runs.guarantees import with_relief
from margin.runs.inputs import inputs_of
from margin.runs.models import ParticipantResult
from tabular.wording import Message, Money


@dataclass(frozen=True)
class Margin:
    """The account's margin before and after the order. None means that it cannot be computed, and `gaps` says why."""

    before: Decimal | None
    after: Decimal | None
    # A client's deficiency if the order is filled at the closing price, which leaves its equity as it is.
    deficiency: Decimal | None
    gaps: tuple[Message, ...]
    # For a firm's account, the excess capital that would be left.
    excess: Decimal | None = None
    deficiency_before: Decimal | None = None
    # Why a cash or registered account may not place the order, whatever its margin.
    forbidden: Message | None = None

    @property
    def added(self) -> Decimal | None:
        return None if self.before is None or self.after is None else self.after - self.before

    @property
    def is_known(self) -> bool:
        """Whether the order can be judged. One that adds no margin needs neither cash nor capital figures."""
        if self.added is None:
            return False
        return self.added <= 0 or self.deficiency is not None or self.excess is not None

    @property
    def objection(self) -> Message | None:
        """Say why the order cannot be borne. An account that is short of margin may still reduce its risk."""
        if self.forbidden:
            return self.forbidden
        if self.deficiency and self.deficiency > (self.deficiency_before or 0):
            return Message("The account would be short of margin by {amount}.", amount=Money(self.deficiency))
        if self.excess is not None and self.excess <= 0 and (self.added or 0) > 0:
            return Message("The firm's excess capital would fall to {amount}.", amount=Money(self.excess))
        return None


def _sold_short(account: engine.Account, order: engine.Position) -> Message | None:
    held = sum(each.quantity for each in account.positions if each.instrument == order.instrument)
    if account.pays_in_full and order.quantity < 0 and held < 0:
        return Message("A short position needs a margin account.")
    return None


def margin_of(listing: Listing, account: Account, order: engine.Position) -> Margin:
    market, rulebook, participant_id = listing.market, listing.rulebook, account.participant_id
    alone = inputs_of(participant_id, [account.pk], market, rulebook, include_empty=True)
    (book,) = with_relief(participant_id, alone, market, rulebook)
    settings = methods.settings_of(participant_id, market.day)

    def computed(*accounts: engine.Account) -> list[Result]:
        return [outcome.result for outcome in methods.compute(accounts, settings, rulebook, market.day)]

    now = book.account
    then = replace(now, positions=(*now.positions, order))
    before, after = computed(now, then)
    gaps = tuple(dict.fromkeys((*book.gaps_with(before), *book.gaps_with(after))))
    margin = Margin(before.requirement, after.requirement, None, gaps, forbidden=_sold_short(then, order))
    if gaps or before.equity is None or after.equity is None or (added := margin.added) is None:
        return margin
    if book.is_client:
        (paid_for,) = computed(replace(then, cash=then.cash + before.equity - after.equity))
        if (paid_for.debit_owed or 0) > (before.debit_owed or 0):
            owed = Message(
                "A cash or registered account may not borrow, and would owe {amount}.",
                amount=Money(paid_for.debit_owed or 0),
            )
            margin = replace(margin, forbidden=owed)
        return replace(margin, deficiency=paid_for.deficiency, deficiency_before=before.deficiency)
    with scope(participant_id):
        capital = ParticipantResult.scoped.filter(date=market.day, is_current=True).first()
    # An excess that is known only in part can refuse an order, but cannot permit one.
    if capital and capital.excess_at_most is not None:
        left = capital.excess_at_most - added
        if capital.is_complete or left <= 0:
            return replace(margin, excess=left)
    return replace(margin, gaps=(Message("The firm's capital is not known for {day}.", day=market.day),))
