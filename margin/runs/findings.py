"""The findings that a run's results give rise to."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Q

from accounts.models import Participant
from accounts.positions.models import Snapshot
from accounts.positions.snapshots import current_snapshot, current_snapshots
from accounts.scoping import in_scope
from margin.findings.kinds import Detection, Kind, Severity, kinds
from margin.findings.service import reconcile, release
from margin.rules.rulebook import Rulebook
from margin.rules.storage import number_text
from margin.runs.concentration import CONCENTRATION
from margin.runs.links import account_address, participant_address
from margin.runs.models import AccountResult, CapitalStatus, ParticipantResult
from tabular.wording import N_, Message, Money, Percent, joined

CAPITAL_DEFICIENCY = Kind("capital_deficiency", N_("Capital deficiency"), Severity.CRITICAL)
EARLY_WARNING_2 = Kind("early_warning_2", N_("Early warning, level 2"), Severity.WARNING)
EARLY_WARNING_1 = Kind("early_warning_1", N_("Early warning, level 1"), Severity.WARNING)
INCOMPLETE = Kind("incomplete_capital", N_("Capital cannot be computed"), Severity.WARNING, for_clerks=True)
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
    CLIENT_DEFICIENCY,
    SHORT_IN_CASH_ACCOUNT,
    UNPAID_DEBIT,
    INVALID_COVER,
    NO_AUTHORIZATION,
    SHORT_SPONSORED_OPTION,
    UNQUALIFIED_BASKET,
    CONCENTRATION,
]

_MOST_CAUSES = 5
_MOST_NAMED_ACCOUNTS = 5000


def raise_findings(capital: ParticipantResult, accounts: set[int] | None, rulebook: Rulebook) -> None:
    """Open and close the findings on a participant's capital and on these of its accounts (None for all).

    Missing data closes no finding.
    """
    _raise_findings(capital.participant_id, capital, accounts, rulebook)


@in_scope
def _raise_findings(
    participant_id: int, capital: ParticipantResult, accounts: set[int] | None, rulebook: Rulebook
) -> None:
    day = capital.date
    undecided = [(kind, "") for kind in CAPITAL_KINDS] if capital.standing == CapitalStatus.INCOMPLETE else []
    reconcile("capital", participant_id, day, _of_capital(capital, rulebook), undecided=undecided)
    if not current_snapshot(day):
        return

    results = AccountResult.scoped.filter(date=day, is_current=True).order_by("account")
    if accounts is not None and len(accounts) > _MOST_NAMED_ACCOUNTS:
        accounts = None
    if accounts is not None:
        results = results.filter(account__in=accounts)
    notable = results.filter(Q(deficiency__gt=0) | Q(remarks__isnull=False)).select_related("account")
    has_cash = current_snapshot(day, Snapshot.Kind.CASH) is not None
    reconcile(
        "accounts",
        participant_id,
        day,
        (detection for result in notable for detection in _of_account(result)),
        undecided=[] if has_cash else [(CLIENT_DEFICIENCY, None), (UNPAID_DEBIT, None)],
        undecided_accounts=list(results.filter(is_complete=False).values_list("account", flat=True)),
        accounts=accounts,
    )


def release_resigned(day: date) -> None:
    """Close the findings of firms that have resigned and send no positions, since no run examines them any more."""
    gone = Participant.unscoped.filter(resigned_on__lte=day).exclude(snapshots__in=current_snapshots(day))
    release(gone, day)


def _of_capital(capital: ParticipantResult, rulebook: Rulebook) -> Iterator[Detection]:
    if not capital.is_complete:
        yield Detection(INCOMPLETE, _causes(capital))
    excess, total = capital.excess_at_most, capital.total_margin
    if excess is None or total is None:
        return
    link = participant_address(capital.participant_id, capital.run_id)
    if capital.standing == CapitalStatus.DEFICIENT:
        values = {"shortfall": Money(-excess), "total": Money(total)}
        message = (
            Message("Capital falls short by {shortfall}. The total margin required is {total}.", **values)
            if capital.is_complete
            else Message("Capital falls short by at least {shortfall}. The margin known so far is {total}.", **values)
        )
        yield Detection(CAPITAL_DEFICIENCY, message, article="9651", amount=-excess, link=link)
    for level, kind in enumerate((EARLY_WARNING_1, EARLY_WARNING_2), start=1):
        if capital.standing == kind.code:
            message = Message(
                "Excess capital of {excess} is under {share} of the total margin required, {total}.",
                excess=Money(excess),
                share=Percent(number_text(rulebook[f"early_warning_level_{level}"] * 100)),
                total=Money(total),
            )
            yield Detection(kind, message, amount=excess, link=link)


def _causes(capital: ParticipantResult) -> Message:
    """Return one message that says why the capital is incomplete: the firm's own gaps, then its accounts'.

    Only the first few are given, since one missing price spoils many accounts.
    """
    results = AccountResult.scoped.filter(date=capital.date, is_current=True)
    of_accounts = results.filter(is_complete=False).order_by("account").values_list("gaps", flat=True)[:200]
    stored = [*capital.gaps, *(gap for gaps in of_accounts for gap in gaps)]
    return joined(list(dict.fromkeys(map(Message.from_json, stored)))[:_MOST_CAUSES])


def _of_account(result: AccountResult) -> Iterator[Detection]:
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
            article="9651 c)",
            amount=result.deficiency,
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
