"""Whether an order may be taken (article 6651 A), with the headroom that it leaves and the margin that it adds."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Account
from margin.contracts.specification import bourse_options, late_faults, specifications
from margin.doubts.doubt import cautions
from margin.limits.book import latest_day
from margin.limits.counter import HolderCounter, HolderSide
from margin.limits.holders.directory import identities
from margin.limits.keys import Party
from margin.limits.listing import Listing
from margin.rules import account as engine
from margin.runs import methods
from margin.runs.inputs import inputs_of
from margin.runs.models import AccountResult
from rates.calendar.service import desk_calendar
from rates.products.models import Series
from tabular.web.formats import worded
from tabular.wording import Message


class Verdict(models.TextChoices):
    PERMITTED = "permitted", _("The order may be taken")
    REFUSED = "refused", _("The order may not be taken")
    UNKNOWN = "unknown", _("The order cannot be checked: no limit is on record")


@dataclass(frozen=True)
class Effect:
    """What trades do to one holder's side of one class."""

    party: Party
    holder_name: str
    before: HolderSide
    after: HolderSide
    # When an announced limit would put the new position in breach, and what would then be allowed.
    coming_breach: tuple[date, Decimal] | None

    @property
    def opens(self) -> bool:
        return self.after.standing.tally.contracts > self.before.standing.tally.contracts

    @property
    def verdict(self) -> Verdict:
        """Return whether the order is permitted.

        Only opening transactions are refused: a holder in breach may reduce.
        """
        if not self.opens:
            return Verdict.PERMITTED
        if self.after.limit is None:
            return Verdict.UNKNOWN
        return Verdict.REFUSED if self.after.standing.breach else Verdict.PERMITTED


@dataclass(frozen=True)
class Margin:
    """The account's margin before and after the order. None means that it cannot be computed, and `gaps` says why."""

    before: Decimal | None
    after: Decimal | None
    # A client's deficiency if the order is filled at the closing price, which leaves its equity as it is.
    deficiency: Decimal | None
    gaps: tuple[Message, ...]

    @property
    def added(self) -> Decimal | None:
        return None if self.before is None or self.after is None else self.after - self.before


@dataclass(frozen=True)
class Answer:
    day: date
    positions_of: date
    effects: list[Effect]
    margin: Margin
    warnings: list[Message]

    @property
    def verdict(self) -> Verdict:
        verdicts = {effect.verdict for effect in self.effects}
        return next((each for each in (Verdict.REFUSED, Verdict.UNKNOWN) if each in verdicts), Verdict.PERMITTED)


def order_day(participant_id: int | None, today: date) -> date:
    """Return the day on which an order is judged: today or, if earlier, the business day after the last positions."""
    last, calendar = latest_day(participant_id, today), desk_calendar()
    return min(today, calendar.next(last)) if last and calendar.covers(last) else today


def check_order(
    account: Account, series: Series, quantity: int, day: date, today: date, *, across: bool = False
) -> Answer:
    """Check an order against position limits, and compute the margin that it adds.

    `quantity` is negative for a sale. `across` adds the holder up over participants: for the regulator alone.
    """
    if series.owner_id not in (None, account.participant_id):
        raise ValidationError({"series": _("No series has this symbol.")})
    if series.expiry < day:
        raise ValidationError({"series": _("This series has expired.")})
    _refuse_after_the_last_trading_day(series, day)
    positions_of = latest_day(account.participant_id, day)
    if positions_of is None:
        raise ValidationError(_("The participant has sent no positions up to that day, so nothing can be checked."))
    counter = HolderCounter(None if across else account.participant_id, Listing(day, positions_of))
    effects = _effects(counter, account, series, quantity)
    margin = _margin(counter.listing.of(account.participant_id), account, series, quantity)
    return Answer(day, positions_of, effects, margin, _warnings(counter, account, series, effects, today))


def _refuse_after_the_last_trading_day(series: Series, day: date) -> None:
    """Refuse an order placed after the series' last trading day (article 6637 a).

    An index option, for one, stops trading on the day before it expires.
    """
    for each in specifications(day, bourse_options().filter(pk=series.product_id)):
        # A series with an expiry of its own is not judged by its month's.
        if "expiry" not in {fault.rule for fault in each.series_faults(series.expiry, None)}:
            for fault in late_faults(each.terms, each.calendar, series.expiry, day):
                raise ValidationError({"series": worded(fault.message)})


def _effects(counter: HolderCounter, account: Account, series: Series, quantity: int) -> list[Effect]:
    """Return what the order does to each holder toward whom the account counts, since each must stay in its limit."""
    parties = counter.book.parties_in(account)
    found = counter.book.contract(account.participant_id, series.pk)
    if found is None:
        return []
    effects = []
    for holder, party in {counter.directory.holder_of(party): party for party in parties}.items():
        accounts = list(counter.book.accounts_of(holder.parties))
        before = counter.sides(holder, found[0], accounts)
        for held in (each for each in accounts if each.account_id == account.pk):
            counter.book.add(held, series.pk, quantity)
        after = counter.sides(holder, found[0], accounts)
        name = holder.name(identities([min(holder.parties)]))
        effects += [
            Effect(party, name, old, new, counter.coming_breach(new))
            for old, new in zip(before, after, strict=True)
            if old.standing != new.standing
        ]
    return effects


def _margin(listing: Listing, account: Account, series: Series, quantity: int) -> Margin:
    market, rulebook, participant_id = listing.market, listing.rulebook, account.participant_id
    (book,) = inputs_of(participant_id, [account.pk], market, rulebook, include_empty=True)
    now = book.account
    then = replace(now, positions=(*now.positions, engine.Position(market.contract(series.pk), Decimal(quantity))))
    settings = methods.settings_of(participant_id, market.day)
    before, after = (outcome.result for outcome in methods.compute([now, then], settings, rulebook, market.day))
    deficiency = None
    if account.is_client and not book.gaps and before.equity is not None and after.requirement is not None:
        deficiency = max(after.requirement - before.equity, Decimal(0))
    gaps = dict.fromkeys((*book.gaps_with(before), *book.gaps_with(after)))
    return Margin(before.requirement, after.requirement, deficiency, tuple(gaps))


def _warnings(
    counter: HolderCounter, account: Account, series: Series, effects: list[Effect], today: date
) -> list[Message]:
    warnings = []
    calendar, positions_of = desk_calendar(), counter.listing.positions_of
    if counter.day < today:
        warnings.append(Message("This answer is for {day}, not for today.", day=counter.day))
    if calendar.covers(positions_of) and calendar.next(positions_of) < counter.day:
        warnings.append(Message("The latest positions are those of {day}, so they are out of date.", day=positions_of))
    for firm in counter.book.missing(party for effect in effects for party in effect.after.holder.parties):
        warnings.append(Message("{firm} has sent no positions for {day}.", firm=firm.name, day=positions_of))
    firms = [party.participant_id for effect in effects for party in effect.after.holder.parties]
    result = AccountResult.unscoped.filter(account=account, date=positions_of, is_current=True).first()
    doubts = [doubt.message for doubt in result.doubted] if result else []
    warnings += cautions([*counter.book.caveats([account.participant_id, *firms]), *doubts])
    if counter.book.contract(account.participant_id, series.pk) is None:
        warnings.append(Message("The position limits of Rule Six do not apply to this series."))
    for effect in effects:
        if effect.coming_breach:
            day, allowed = effect.coming_breach
            text = Message(
                "From {day}, {holder} will be allowed only {allowed}.",
                day=day,
                holder=effect.holder_name,
                allowed=allowed,
            )
            warnings.append(text)
        elif effect.after.headroom is not None and effect.after.headroom < 0 and not effect.opens:
            warnings.append(Message("{holder} is over the limit after this order.", holder=effect.holder_name))
    return warnings
