"""A participant's capital: its reported figures, less what its accounts charge to it (article 9651)."""

import json
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import starmap
from typing import NamedTuple

from accounts.models import Account, CapitalFigure
from accounts.positions.models import Snapshot
from accounts.positions.snapshots import current_snapshot
from accounts.scoping import in_scope
from margin.rules.account import AccountType
from margin.rules.early_warning import Reported, is_deficient, level_of, verdicts
from margin.rules.netting import Contribution
from margin.rules.results import Result, to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.unhedged.concentration import NOT_UNDER_THE_ARTICLE, Concentration
from margin.runs.gains import Gain, gain_on, stored_gain
from margin.runs.marks import Markets, markets_under
from margin.runs.models import AccountResult, CapitalStatus, CapitalWorking, ParticipantResult
from margin.runs.netting import as_margins, netting_of, savings, stored_shares
from margin.unhedged.concentration import concentrations_on
from rates.market import carried_rates
from tabular.wording import Message

ZERO = Decimal("0.00")
_BY_LEVEL = (CapitalStatus.SOUND, CapitalStatus.EARLY_WARNING_1, CapitalStatus.EARLY_WARNING_2)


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
def capital_of(participant_id: int, day: date, rulebook: Rulebook, markets: Markets | None = None) -> ParticipantResult:
    """Compute a participant's capital from the day's current account results, without saving it."""
    results = AccountResult.scoped.filter(date=day, is_current=True).order_by()
    accounts = starmap(AccountFigures, results.values_list(*AccountFigures._fields[:-1]).iterator())
    # Not every stored result says whether its account is a third party's.
    shares = stored_shares(results.filter(account__in=Account.that_were(day, client=None)))
    return capital_from(accounts, participant_id, day, rulebook, shares, markets=markets or markets_under(rulebook))


@in_scope
def capital_from(
    accounts: Iterable[AccountFigures],
    participant_id: int,
    day: date,
    rulebook: Rulebook,
    shares: Sequence[Contribution] = (),
    *,
    markets: Markets | None = None,
    further_gains: Sequence[Decimal | None] = (),
) -> ParticipantResult:
    """Compute a participant's capital from the given account figures, which may be stored or hypothetical.

    With `markets` the day's own gain is computed afresh; otherwise the stored one serves, if there is one.
    `further_gains` are those of a shock, with None for one that is not known.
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
    figures_date = figures.date if figures else None
    gain = None if markets else stored_gain(day, figures_date)
    gain = gain or gain_on(participant_id, day, figures_date, markets or markets_under(rulebook), rulebook)
    gaps += gain.unknown.causes
    capital.gaps = [gap.to_json() for gap in gaps]
    capital.is_complete = not gaps
    capital.notes = [note.to_json() for note in (*gain.notes, *_on_carried_rates(day))]
    reported = Reported(*(getattr(figures, name, None) for name in Reported._fields))
    _keep(capital, gain, reported)
    if figures is None:
        return capital

    capital.figures_date = figures.date
    capital.net_allowable_assets = figures.net_allowable_assets
    capital.minimum_capital = figures.minimum_capital
    capital.other_margin = figures.other_margin
    if gain.since:
        capital.gain, capital.gain_since = gain.known + sum(filter(None, further_gains), ZERO), gain.since
    margins = [*(account.currency_margins for account in complete), as_margins(netting)]

    def concentrations(assets: Decimal) -> list[Concentration]:
        moved = CapitalFigure(
            participant_id=participant_id, net_allowable_assets=assets, minimum_capital=figures.minimum_capital
        )
        return concentrations_on(day, margins, moved, rulebook)

    conclude(capital, None if None in further_gains else gain.unknown.at_most, concentrations, reported, rulebook)
    return capital


def conclude(
    capital: ParticipantResult,
    unknown_gain: Decimal | None,
    concentrations: Callable[[Decimal], list[Concentration]],
    reported: Reported,
    rulebook: Rulebook,
) -> None:
    """Fill in the concentration charge, the totals and the status, from the result's other figures.

    `unknown_gain` is the most that the positions with no price can have gained, or None if that has no bound.
    `concentrations` gives each currency's charge for an amount of assets.
    """
    assert capital.net_allowable_assets is not None
    assert capital.minimum_capital is not None
    assets = capital.net_allowable_assets + (capital.gain or ZERO) + to_cents(unknown_gain or ZERO)
    currencies = concentrations(assets)
    capital.concentration = [each.to_json() for each in currencies]
    capital.concentration_charge = sum((each.charge for each in currencies), ZERO)
    charges = capital.inventory_requirement, capital.client_deficiencies, capital.concentration_charge
    capital.total_margin = total = sum(filter(None, (*charges, capital.other_margin)), ZERO)
    # All else that is missing can only add charges, so a test that fails on the highest excess is certain to fail.
    capital.excess_at_most = most = None if unknown_gain is None else assets - capital.minimum_capital - total
    capital.excess = most if capital.is_complete else None
    capital.early_warning_tests = verdicts(most, total, reported, rulebook, is_complete=capital.is_complete)
    found = _status(most, capital.early_warning_tests.values(), rulebook)
    capital.standing = CapitalStatus.INCOMPLETE if found is CapitalStatus.SOUND and not capital.is_complete else found


def _keep(capital: ParticipantResult, gain: Gain, reported: Reported) -> None:
    """Attach to a result what the next day and `reproduce` will need. It is saved with the result."""
    figures = {name: str(figure) for name, figure in reported._asdict().items() if figure is not None}
    capital.fingerprint = gain.digest
    capital.working = CapitalWorking(
        start=gain.start,
        basis=gain.basis,
        unheld=[held.series for held in gain.unheld if held.series] if gain.unheld else None,
        packed=zlib.compress(json.dumps({"gain": gain.to_json(), "reported": figures}).encode(), level=3),
    )


def _on_carried_rates(day: date) -> list[Message]:
    return list({close.note(day) for close in carried_rates(day).values()})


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
    """Return the status of a firm that reports no figures for the tests of liquidity, profitability and frequency."""
    return _status(excess, verdicts(excess, total_margin, Reported(), rulebook).values(), rulebook)


def _status(excess: Decimal | None, tests: Iterable[str], rulebook: Rulebook) -> CapitalStatus:
    if excess is not None and is_deficient(excess, rulebook):
        return CapitalStatus.DEFICIENT
    return _BY_LEVEL[level_of(tests)]
