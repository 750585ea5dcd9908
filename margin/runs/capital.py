"""A participant's capital: its reported figures, less what its accounts charge to it (article 9651)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import starmap
from typing import NamedTuple

from accounts.models import Account, CapitalFigure
from accounts.positions.models import Snapshot
from accounts.positions.snapshots import current_snapshot
from accounts.scoping import in_scope
from margin.rules.account import AccountType
from margin.rules.netting import Contribution
from margin.rules.results import Result
from margin.rules.rulebook import Rulebook
from margin.rules.unhedged.concentration import NOT_UNDER_THE_ARTICLE
from margin.runs.models import AccountResult, CapitalStatus, ParticipantResult
from margin.runs.netting import as_margins, netting_of, savings, stored_shares
from margin.unhedged.concentration import concentrations_on
from tabular.wording import Message

ZERO = Decimal("0.00")


class AccountFigures(NamedTuple):
    """The figures of one account that go into capital. `requirement` and `deficiency` count only if it is complete."""

    is_client: bool
    is_complete: bool
    requirement: Decimal
    deficiency: Decimal
    currency_margins: dict[str, str] | None
    share: Contribution | None = None  # its part in the firm's net currency positions

    @classmethod
    def of(cls, result: Result, other_gaps: Sequence[Message] = ()) -> "AccountFigures":
        is_client = result.account.account_type is AccountType.CLIENT
        is_complete = result.complete and not other_gaps
        amounts = result.requirement or ZERO, result.deficiency or ZERO
        share = Contribution.of(result.account, (line.to_json() for line in result.lines) if is_complete else None)
        return cls(is_client, is_complete, *amounts, currency_margins(result), share)


def currency_margins(result: Result) -> dict[str, str] | None:
    margins: dict[str, Decimal] = defaultdict(Decimal)
    for line in result.lines:
        if line.currency and line.rule != NOT_UNDER_THE_ARTICLE:
            margins[line.currency] += line.requirement
    return {currency: str(margin) for currency, margin in margins.items()} or None


@in_scope
def capital_of(participant_id: int, day: date, rulebook: Rulebook) -> ParticipantResult:
    """Compute a participant's capital from the day's current account results, without saving it."""
    results = AccountResult.scoped.filter(date=day, is_current=True).order_by()
    accounts = starmap(AccountFigures, results.values_list(*AccountFigures._fields[:-1]).iterator())
    # Not every stored result says whether its account is a third party's.
    return capital_from(
        accounts,
        participant_id,
        day,
        rulebook,
        stored_shares(results.filter(account__in=Account.that_were(day, client=None))),
    )


@in_scope
def capital_from(
    accounts: Iterable[AccountFigures],
    participant_id: int,
    day: date,
    rulebook: Rulebook,
    shares: Sequence[Contribution] = (),
) -> ParticipantResult:
    """Compute a participant's capital from the given account figures, which may be stored or hypothetical.

    The figures are added in Python, since SQLite's sums lose cents.
    """
    every = list(accounts)
    complete = [account for account in every if account.is_complete]
    # 9651 c): each client's deficiency is charged, and no other client's surplus reduces it.
    deficiencies = [account.deficiency for account in complete if account.is_client and account.deficiency]
    netting = netting_of([*shares, *(account.share for account in every if account.share)], day, rulebook)
    saving = sum(savings(netting).values(), ZERO)
    inventory = sum((account.requirement for account in complete if not account.is_client), ZERO) - saving
    capital = ParticipantResult(
        participant_id=participant_id,
        date=day,
        standing=CapitalStatus.INCOMPLETE,
        inventory_requirement=inventory,
        currency_netting=saving,
        netting=netting,
        client_deficiencies=sum(deficiencies, ZERO),
        accounts=len(every),
        deficient_accounts=len(deficiencies),
        incomplete_accounts=len(every) - len(complete),
    )

    gaps = []
    if not current_snapshot(day):
        gaps.append(Message("No positions have been received for {day}.", day=day))
    elif awaits_cash(participant_id, day):
        gaps.append(Message("No cash balances have been received for {day}.", day=day))
    if capital.incomplete_accounts:
        gaps.append(Message("Accounts that could not be computed: {count}.", count=capital.incomplete_accounts))
    figures = CapitalFigure.scoped.filter(date__lte=day).order_by("-date").first()
    if figures is None:
        gaps.append(Message("No capital figures have been reported on or before {day}.", day=day))
    capital.gaps = [gap.to_json() for gap in gaps]
    capital.is_complete = not gaps
    if figures is None:
        return capital

    margins = [*(account.currency_margins for account in complete), as_margins(netting)]
    currencies = concentrations_on(day, margins, figures, rulebook)
    concentration = sum((each.charge for each in currencies), ZERO)
    total = inventory + sum(deficiencies, ZERO) + concentration + figures.other_margin
    excess = figures.net_allowable_assets - figures.minimum_capital - total
    capital.figures_date = figures.date
    capital.net_allowable_assets = figures.net_allowable_assets
    capital.minimum_capital = figures.minimum_capital
    capital.other_margin = figures.other_margin
    capital.concentration_charge = concentration
    capital.concentration = [each.to_json() for each in currencies]
    capital.total_margin = total
    capital.excess_at_most = excess
    capital.excess = None if gaps else excess
    # What is missing can only add charges, so a deficiency on the known part is certain.
    if excess < 0 or not gaps:
        capital.standing = standing(excess, total, rulebook)
    return capital


@in_scope
def awaits_cash(participant_id: int, day: date) -> bool:
    """Tell whether the firm has sent no cash for the day, although its last cash snapshot had clients' balances.

    A client who holds only cash then has no result, yet may owe a debit.
    """
    sent = Snapshot.scoped.filter(kind=Snapshot.Kind.CASH, is_current=True, date__lte=day)
    latest = sent.order_by("-date").first()
    if latest is None or latest.date == day:
        return False
    return latest.cash_balances.filter(
        account__in=Account.that_were(latest.date, type__in=Account.CLIENT_TYPES)
    ).exists()


def standing(excess: Decimal, total_margin: Decimal, rulebook: Rulebook) -> CapitalStatus:
    if excess < 0:
        return CapitalStatus.DEFICIENT
    if excess < rulebook["early_warning_level_2"] * total_margin:
        return CapitalStatus.EARLY_WARNING_2
    if excess < rulebook["early_warning_level_1"] * total_margin:
        return CapitalStatus.EARLY_WARNING_1
    return CapitalStatus.SOUND
