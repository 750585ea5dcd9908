"""The findings that a run's results give rise to."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Q

from accounts.models import Participant
from accounts.positions.models import Snapshot
from accounts.positions.snapshots import current_snapshot, current_snapshots
from accounts.scoping import in_scope
from margin.doubts.doubt import provisional
from margin.doubts.findings import SNAPSHOT_CODES
from margin.findings.kinds import Detection, Kind, Severity, kinds
from margin.findings.service import reconcile, release
from margin.rules.dates import months_after
from margin.rules.early_warning import FAILED, TITLES, Verdict, charging_article, is_risk_adjusted
from margin.rules.rulebook import Rulebook
from margin.rules.storage import number_text
from margin.runs.concentration import CONCENTRATION
from margin.runs.links import account_address, participant_address
from margin.runs.models import AccountResult, CapitalStatus, ParticipantResult
from tabular.wording import N_, Message, Money, Percent, joined

CAPITAL_DEFICIENCY = Kind("capital_deficiency", N_("Capital deficiency"), Severity.CRITICAL, is_verdict=True)
EARLY_WARNING_2 = Kind("early_warning_2", N_("Early warning, level 2"), Severity.WARNING, is_verdict=True)
EARLY_WARNING_1 = Kind("early_warning_1", N_("Early warning, level 1"), Severity.WARNING, is_verdict=True)
INCOMPLETE = Kind("incomplete_capital", N_("Capital cannot be computed"), Severity.WARNING, for_clerks=True)
OLD_FIGURES = Kind("old_capital_figures", N_("Capital figures out of date"), Severity.WARNING)
CLIENT_DEFICIENCY = Kind("client_deficiency", N_("Client account under margin"), Severity.NOTICE)
SHORT_IN_CASH_ACCOUNT = Kind("short_in_cash_account", N_("Short option outside a margin account"), Severity.WARNING)
UNPAID_DEBIT = Kind("unpaid_debit", N_("Debit in a cash or registered account"), Severity.NOTICE)
INVALID_COVER = Kind("invalid_cover", N_("Cover that fails its conditions"), Severity.NOTICE)
NO_AUTHORIZATION = Kind("no_authorization", N_("Permit holder without a letter of authorization"), Severity.NOTICE)

SHORT_SPONSORED_OPTION = Kind("short_sponsored_option", N_("Client short a sponsored option"), Severity.WARNING)
UNQUALIFIED_BASKET = Kind("unqualified_basket", N_("Basket that does not qualify"), Severity.NOTICE)

CAPITAL_KINDS = [CAPITAL_DEFICIENCY, EARLY_WARNING_2, EARLY_WARNING_1]
KINDS = [
    *CAPITAL_KINDS,
    INCOMPLETE,
    OLD_FIGURES,
    CLIENT_DEFICIENCY,
    SHORT_IN_CASH_ACCOUNT,
    UNPAID_DEBIT,
    INVALID_COVER,
    NO_AUTHORIZATION,
    SHORT_SPONSORED_OPTION,
    UNQUALIFIED_BASKET,
    CONCENTRATION,
]

_MONTHS_OF_FIGURES = Decimal(2)
_MOST_CAUSES = 5
_MOST_NAMED_ACCOUNTS = 5000
_CAPITAL_TEST = (  # by whether the rulebook speaks of risk adjusted capital
    N_("Excess capital of {excess} is under {share} of the total margin required, {total}."),
    N_("Risk adjusted capital of {excess} is under {share} of the total margin required, {total}."),
)


def raise_findings(capital: ParticipantResult, accounts: set[int] | None, rulebook: Rulebook) -> None:
    """Open and close the findings on a participant's capital and on these of its accounts (None for all).

    Missing or doubted data closes no finding.
    """
    _raise_findings(capital.participant_id, capital, accounts, rulebook)


@in_scope
def _raise_findings(
    participant_id: int, capital: ParticipantResult, accounts: set[int] | None, rulebook: Rulebook
) -> None:
    day = capital.date
    # An incomplete firm may stand worse than it is known to. The kinds are in the order of the statuses.
    worse = CAPITAL_KINDS[: CapitalStatus.values.index(capital.standing)]
    undecided = [] if capital.is_complete else [(kind, "") for kind in worse]
    if capital.is_provisional:
        undecided = [(kind, "") for kind in CAPITAL_KINDS]
    detections = _marked(_of_capital(capital, rulebook), capital)
    reconcile("capital", participant_id, day, detections, undecided=undecided, all_clear=_sound(capital))
    if not current_snapshot(day):
        return

    results = AccountResult.scoped.filter(date=day, is_current=True).order_by("account")
    if accounts is not None and len(accounts) > _MOST_NAMED_ACCOUNTS:
        accounts = None
    if accounts is not None:
        results = results.filter(account__in=accounts)
    notable = results.filter(Q(deficiency__gt=0) | Q(remarks__isnull=False)).select_related("account")
    has_cash = current_snapshot(day, Snapshot.Kind.CASH) is not None
    unsure: list[tuple[Kind, str | None]] = [] if has_cash else [(CLIENT_DEFICIENCY, None), (UNPAID_DEBIT, None)]
    # An account that a doubted snapshot leaves out has no result.
    if any(doubt.kind in SNAPSHOT_CODES and doubt.day == day for doubt in capital.doubted):
        unsure = [(kind, None) for kind in KINDS]
    unjudged = results.filter(Q(is_complete=False) | Q(doubts__isnull=False))
    reconcile(
        "accounts",
        participant_id,
        day,
        (detection for result in notable for detection in _marked(_of_account(result, rulebook), result)),
        undecided=unsure,
        undecided_accounts=list(unjudged.values_list("account", flat=True)),
        accounts=accounts,
    )


def _marked(detections: Iterator[Detection], result: AccountResult | ParticipantResult) -> Iterator[Detection]:
    return (
        provisional(each) if result.is_provisional and each.kind not in (INCOMPLETE, OLD_FIGURES) else each
        for each in detections
    )


def release_resigned(day: date) -> None:
    """Close the findings of firms that have resigned and send no positions, since no run examines them any more."""
    gone = Participant.unscoped.filter(resigned_on__lte=day).exclude(snapshots__in=current_snapshots(day))
    release(gone, day)


def _of_capital(capital: ParticipantResult, rulebook: Rulebook) -> Iterator[Detection]:
    if not capital.is_complete:
        yield Detection(INCOMPLETE, joined([_causes(capital), *_uncertain_shortfall(capital)]))
    if capital.figures_date is None:
        return
    link = participant_address(capital.participant_id, capital.run_id)
    if months_after(capital.figures_date, _MONTHS_OF_FIGURES) < capital.date:
        message = Message("The last capital figures, of {day}, are more than two months old.", day=capital.figures_date)
        yield Detection(OLD_FIGURES, message, link=link)
    if capital.is_standing_held:
        return
    excess = capital.excess_at_most
    if capital.standing == CapitalStatus.DEFICIENT and excess is not None:
        article = "4111" if is_risk_adjusted(rulebook) else "9651"
        yield Detection(
            CAPITAL_DEFICIENCY,
            _shortfall(capital, excess),
            article=article,
            amount=0 - excess,
            shortfall=0 - excess,
            link=link,
        )
    for kind in (EARLY_WARNING_1, EARLY_WARNING_2):
        if capital.standing == kind.code and (failures := list(_failures(capital, rulebook))):
            yield Detection(kind, joined(failures), article="4132", amount=excess, link=link)


def _shortfall(capital: ParticipantResult, excess: Decimal) -> Message:
    if not excess:
        return Message("No risk adjusted capital is left. It must be greater than zero.")
    values = {"shortfall": Money(-excess), "total": Money(capital.total_margin or 0)}
    if capital.is_complete:
        return Message("Capital falls short by {shortfall}. The total margin required is {total}.", **values)
    return Message("Capital falls short by at least {shortfall}. The margin known so far is {total}.", **values)


def _uncertain_shortfall(capital: ParticipantResult) -> Iterator[Message]:
    known = capital.known_excess
    if known is not None and known < 0 and capital.standing != CapitalStatus.DEFICIENT:
        yield Message("Unless the unknown gain makes it up, capital falls short by {amount}.", amount=Money(-known))


def _failures(capital: ParticipantResult, rulebook: Rulebook) -> Iterator[Message]:
    """Yield a sentence for each test of section 4132 that the firm fails."""
    for code, title in TITLES.items():
        if (verdict := capital.early_warning_tests.get(code)) not in FAILED:
            continue
        level = 2 if verdict == Verdict.LEVEL_2 else 1
        if code != "capital":
            yield Message("{test}: failed at level {level}.", test=Message(title), level=level)
            continue
        yield Message(
            _CAPITAL_TEST[is_risk_adjusted(rulebook)],
            excess=Money(capital.excess_at_most or 0),
            share=Percent(number_text(rulebook[f"early_warning_level_{level}"] * 100)),
            total=Money(capital.total_margin or 0),
        )
        if not capital.is_complete:
            yield Message("The missing figures can only make this worse.")


def _sound(capital: ParticipantResult) -> Message | None:
    if capital.standing != CapitalStatus.SOUND or capital.excess is None:
        return None
    return Message("The firm is sound, with excess capital of {excess}.", excess=Money(capital.excess))


def _causes(capital: ParticipantResult) -> Message:
    """Return one message that says why the capital is incomplete: the firm's own gaps, then its accounts'.

    Only the first few are given, since one missing price spoils many accounts.
    """
    results = AccountResult.scoped.filter(date=capital.date, is_current=True)
    of_accounts = results.filter(is_complete=False).order_by("account").values_list("gaps", flat=True)[:200]
    stored = [*capital.gaps, *(gap for gaps in of_accounts for gap in gaps)]
    return joined(list(dict.fromkeys(map(Message.from_json, stored)))[:_MOST_CAUSES])


def _of_account(result: AccountResult, rulebook: Rulebook) -> Iterator[Detection]:
    account = result.account
    if result.deficiency and result.requirement is not None and result.equity is not None:
        message = Message(
            "Account {account} is short of margin by {deficiency}: it needs {requirement} and has equity of {equity}.",
            account=account.number,
            deficiency=Money(result.deficiency),
            requirement=Money(result.requirement),
            equity=Money(result.equity),
        )
        yield Detection(
            CLIENT_DEFICIENCY,
            message,
            key=str(account.pk),
            article=charging_article(rulebook, of_client=True),
            amount=result.deficiency,
            shortfall=result.deficiency,
            account_id=account.pk,
            link=account_address(account.pk, result.run_id),
        )
    for remark in result.remarks or ():
        yield Detection(
            kinds()[remark["kind"]],
            Message.from_json(remark["message"]),
            key=f"{account.pk} {remark['key']}",
            article=remark["article"],
            amount=Decimal(remark["amount"]) if "amount" in remark else None,
            account_id=account.pk,
        )
