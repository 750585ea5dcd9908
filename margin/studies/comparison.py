"""Before and after, for a stress test or an impact study: account by account, then for each participant."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from accounts.scoping import in_scope, scope
from margin.rules.netting import Contribution
from margin.rules.results import ZERO, to_cents
from margin.runs.capital import AccountFigures
from margin.runs.inputs import AccountInputs, underlyings_of
from margin.runs.models import CapitalStatus
from margin.studies.figures import Accounts, Computed, capital_after, rules_from_json
from margin.studies.models import AccountChange, Part, ParticipantChange, Study
from margin.studies.shocks import Shock

_SIDES = ("before", "after")


def compare(part: Part) -> dict[str, Any]:
    """Store each account's change, and return the part's requirements by article."""
    study, shock = part.study, Shock.from_json(part.study.shock)
    accounts = Accounts.read(part.participant_id, part.accounts, study.date, rules_from_json(study.rules_before))
    ids = [book.account_id for book in accounts.books]
    if study.kind == Study.Kind.STRESS:
        after = dict(zip(ids, accounts.under(shock), strict=True))
    else:
        amended = Accounts.read(part.participant_id, ids, study.date, rules_from_json(study.rules_after))
        after = {book.account_id: each for book, each in zip(amended.books, amended.as_they_stand, strict=True)}
    # An account is absent from the second reading only if its positions were replaced in between.
    pairs = [
        (book, before, after[book.account_id])
        for book, before in zip(accounts.books, accounts.as_they_stand, strict=True)
        if book.account_id in after
    ]
    with scope(part.participant_id):
        AccountChange.scoped.bulk_create((_account_change(part, *pair) for pair in pairs), batch_size=500)

    compared = (sides for _, *sides in pairs if not any(side.gaps for side in sides))
    lines = (
        (line.article, side, line.requirement)
        for sides in compared
        for side, computed in zip(_SIDES, sides, strict=True)
        for line in computed.result.lines
    )
    held = (each for book in accounts.books for each in underlyings_of(book.account).values())
    unmoved = {each.symbol for each in held if study.replay_from and shock.own_move(each) is None}
    return {"articles": _by_article(lines), "without_history": sorted(unmoved)}


def add_up(study: Study, parts: Sequence[Part]) -> dict[str, Any]:
    """Store each participant's change, and return the study's own outcome."""
    for participant_id in sorted({part.participant_id for part in parts}):
        _participant_change(study, participant_id).save()
    outcomes = [part.outcome or {} for part in parts]
    rows = (row for outcome in outcomes for row in outcome["articles"])
    return {
        "articles": _by_article((row["article"], side, Decimal(row[side])) for row in rows for side in _SIDES),
        "without_history": sorted({symbol for outcome in outcomes for symbol in outcome["without_history"]}),
    }


def _by_article(amounts: Iterable[tuple[str, str, Decimal]]) -> list[dict[str, str]]:
    totals: dict[str, dict[str, Decimal]] = defaultdict(lambda: dict.fromkeys(_SIDES, ZERO))
    for article, side, amount in amounts:
        totals[article][side] += amount
    return [
        {"article": article, **{side: f"{to_cents(amount):f}" for side, amount in totals[article].items()}}
        for article in sorted(totals)
    ]


def _account_change(part: Part, book: AccountInputs, before: Computed, after: Computed) -> AccountChange:
    gaps = before.gaps or after.gaps
    change = AccountChange(
        study_id=part.study_id,
        participant_id=part.participant_id,
        account_id=book.account_id,
        is_client=book.is_client,
        gain=after.gain,
        falls_deficient=not gaps and not before.figures.deficiency and after.figures.deficiency > 0,
        requirement_change=None if gaps else after.figures.requirement - before.figures.requirement,
        currency_margins={"before": before.figures.currency_margins, "after": after.figures.currency_margins},
        gap=gaps[0].to_json() if gaps else None,
    )
    for side, computed in zip(_SIDES, (before, after), strict=True):
        if not computed.gaps:
            setattr(change, f"requirement_{side}", computed.figures.requirement)
            setattr(change, f"deficiency_{side}", computed.figures.deficiency)
        if computed.figures.share:
            change.currency_margins[f"share_{side}"] = computed.figures.share.to_json()
    return change


@in_scope
def _participant_change(study: Study, participant_id: int) -> ParticipantChange:
    accounts = list(AccountChange.scoped.filter(study=study).order_by())
    compared = [each for each in accounts if each.requirement_change is not None]

    def total(name: str, rows: Iterable[AccountChange] = compared) -> Decimal:
        """Add a field over the rows in Python, since SQLite's sums lose cents."""
        return sum((getattr(each, name) for each in rows), ZERO)

    before, after = (
        capital_after(_figures(accounts, side), participant_id, study.date, rules_from_json(rules))
        for side, rules in zip(_SIDES, (study.rules_before, study.rules_after), strict=True)
    )
    return ParticipantChange(
        study=study,
        participant_id=participant_id,
        requirement_before=total("requirement_before"),
        requirement_after=total("requirement_after"),
        requirement_change=total("requirement_change"),
        client_deficiencies_before=total("deficiency_before"),
        client_deficiencies_after=total("deficiency_after"),
        inventory_gain=total("gain", (each for each in compared if not each.is_client)),
        excess_before=before.excess,
        excess_after=after.excess,
        known_excess_after=after.known_excess,
        standing_before=before.standing,
        standing_after=after.standing,
        falls_deficient=after.standing == CapitalStatus.DEFICIENT != before.standing,
        accounts=len(accounts),
        clients_falling=sum(each.falls_deficient for each in accounts),
        accounts_left_out=len(accounts) - len(compared),
    )


def _figures(accounts: Iterable[AccountChange], side: str) -> Iterator[tuple[AccountFigures, Decimal | None]]:
    for each in accounts:
        requirement, deficiency = getattr(each, f"requirement_{side}"), getattr(each, f"deficiency_{side}")
        share = each.currency_margins.get(f"share_{side}")
        amounts = (
            requirement or ZERO,
            deficiency or ZERO,
            each.currency_margins[side],
            share and Contribution.from_json(share),
        )
        yield AccountFigures(each.is_client, requirement is not None, *amounts), each.gain if side == "after" else ZERO
