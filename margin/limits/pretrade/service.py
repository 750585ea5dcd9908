"""Whether an order may be taken: under the position limits (article 6651 A), and with the margin that it adds."""

from dataclasses import dataclass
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
from margin.limits.keys import ClassKey, Party
from margin.limits.listing import Listing
from margin.limits.pretrade.order_margin import Margin, margin_of
from margin.rules.account import Position
from margin.rules.instruments import Holding, Instrument
from margin.runs.models import AccountResult
from rates.calendar.service import desk_calendar
from rates.models import AssetClass, Underlying
from rates.products.models import Series
from tabular.web.formats import worded
from tabular.wording import Message

# An order in these gives a face value, and the engine counts in hundreds of it.
DEBT = (AssetClass.BOND, AssetClass.TREASURY_BILL)


class Verdict(models.TextChoices):
    PERMITTED = "permitted", _("The order may be taken")
    REFUSED = "refused", _("The order may not be taken")
    UNKNOWN = "unknown", _("The order cannot be checked")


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
class Answer:
    day: date
    positions_of: date
    effects: list[Effect]
    margin: Margin
    warnings: list[Message]

    @property
    def verdict(self) -> Verdict:
        """The verdict of the position limits alone. `decision` also weighs the margin."""
        verdicts = {effect.verdict for effect in self.effects}
        return next((each for each in (Verdict.REFUSED, Verdict.UNKNOWN) if each in verdicts), Verdict.PERMITTED)

    @property
    def decision(self) -> Verdict:
        if self._objections:
            return Verdict.REFUSED
        return Verdict.UNKNOWN if self._unknowns else Verdict.PERMITTED

    @property
    def reasons(self) -> list[Message]:
        """Why the decision is not to permit the order."""
        return [*self._objections, *self._unknowns]

    @property
    def _objections(self) -> list[Message]:
        # Selling the shares that hedge options opens no contract, yet it can put their holder over the limit.
        over = [
            Message("{holder} would be over the position limit.", holder=each.holder_name)
            for each in self.effects
            if each.after.standing.breach and (each.verdict == Verdict.REFUSED or not each.before.standing.breach)
        ]
        return [*dict.fromkeys(over), *filter(None, [self.margin.objection])]

    @property
    def _unknowns(self) -> list[Message]:
        unknowns = []
        if any(effect.verdict == Verdict.UNKNOWN for effect in self.effects):
            unknowns.append(Message("No position limit is on record for this class."))
        if not self.margin.is_known:
            unknowns.append(Message("The margin after the order cannot be judged."))
        return unknowns


def order_day(participant_id: int | None, today: date) -> date:
    """Return the day on which an order is judged: today or, if earlier, the business day after the last positions."""
    last, calendar = latest_day(participant_id, today), desk_calendar()
    return min(today, calendar.next(last)) if last and calendar.covers(last) else today


def check_order(
    account: Account, series: Series | Underlying, quantity: int, day: date, today: date, *, across: bool = False
) -> Answer:
    """Check an order in a series, a share or a bond against position limits and margin.

    `quantity` is negative for a sale, and is a face value for a bond. `across` adds the holder up over participants:
    for the regulator alone.
    """
    if series.owner_id not in (None, account.participant_id):
        raise ValidationError({"series": _("No series has this symbol.")})
    if isinstance(series, Series):
        if series.expiry < day:
            raise ValidationError({"series": _("This series has expired.")})
        _refuse_after_the_last_trading_day(series, day)
    positions_of = latest_day(account.participant_id, day)
    if positions_of is None:
        raise ValidationError(_("The participant has sent no positions up to that day, so nothing can be checked."))
    counter = HolderCounter(None if across else account.participant_id, Listing(day, positions_of))
    listing = counter.listing.of(account.participant_id)
    held: Instrument
    if isinstance(series, Series):
        held, units = listing.market.contract(series.pk), Decimal(quantity)
    else:
        held = Holding(listing.market.underlying(series.pk))
        units = Decimal(quantity) / (100 if series.asset_class in DEBT else 1)
    effects = _effects(counter, account, series, units)
    warnings = _warnings(counter, account, series, effects, today)
    if units != quantity:
        warnings.append(Message("The quantity is read as a face value of {amount}.", amount=abs(quantity)))
    return Answer(day, positions_of, effects, margin_of(listing, account, Position(held, units)), warnings)


def _refuse_after_the_last_trading_day(series: Series, day: date) -> None:
    """Refuse an order placed after the series' last trading day (article 6637 a).

    An index option, for one, stops trading on the day before it expires.
    """
    for each in specifications(day, bourse_options().filter(pk=series.product_id)):
        # A series with an expiry of its own is not judged by its month's.
        if "expiry" not in {fault.rule for fault in each.series_faults(series.expiry, None)}:
            for fault in late_faults(each.terms, each.calendar, series.expiry, day):
                raise ValidationError({"series": worded(fault.message)})


def _class_of(counter: HolderCounter, account: Account, traded: Series | Underlying) -> ClassKey | None:
    if isinstance(traded, Underlying):
        return counter.book.key_of(traded.pk, False)
    found = counter.book.contract(account.participant_id, traded.pk)
    return found[0] if found else None


def _effects(counter: HolderCounter, account: Account, traded: Series | Underlying, quantity: Decimal) -> list[Effect]:
    """Return what the order does to each holder toward whom the account counts, since each must stay in its limit."""
    parties, key = counter.book.parties_in(account), _class_of(counter, account, traded)
    if key is None:
        return []
    effects = []
    for holder, party in {counter.directory.holder_of(party): party for party in parties}.items():
        accounts = list(counter.book.accounts_of(holder.parties))
        before = counter.sides(holder, key, accounts)
        for held in (each for each in accounts if each.account_id == account.pk):
            if isinstance(traded, Series):
                counter.book.add(held, traded.pk, int(quantity))
            else:
                held.holdings[key].underlying += quantity
        after = counter.sides(holder, key, accounts)
        name = holder.name(identities([min(holder.parties)]))
        effects += [
            Effect(party, name, old, new, counter.coming_breach(new))
            for old, new in zip(before, after, strict=True)
            if old.standing != new.standing and (old.standing.tally.contracts or new.standing.tally.contracts)
        ]
    return effects


def _warnings(
    counter: HolderCounter, account: Account, traded: Series | Underlying, effects: list[Effect], today: date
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
    if _class_of(counter, account, traded) is None:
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
