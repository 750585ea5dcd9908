"""The netting of a firm's currency across its own accounts, as its capital result keeps it."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, TypeAlias

from django.db.models import Q, QuerySet

from accounts.scoping import scope
from margin.rules.netting import UNKNOWN, Contribution, Netting, net_across
from margin.rules.results import Line
from margin.rules.rulebook import Rulebook
from margin.runs.models import AccountResult, ParticipantResult
from margin.runs.models.results import as_left_by
from rates.calendar.days import SPOT_REACH, Calendar
from rates.calendar.service import desk_calendar

# `accounts` by number, the `holidays` that were counted, and `currencies`: each one's figures and lines.
Stored: TypeAlias = dict[str, Any]

# The legs of these rules' lines would be the firm's whole book, which its accounts' results already keep.
_ON_EVERY_ITEM = ("currency_spot", "currency_near", "currency_far")


def stored_shares(results: QuerySet[AccountResult]) -> list[Contribution]:
    """Return each firm account's part in the currency netting, from one participant's results of one day."""
    own = results.filter(Q(currency_margins__isnull=False) | Q(is_complete=False), is_client=False)
    completeness = list(own.values_list("is_complete", flat=True))
    if len(completeness) < 2 or not any(completeness):
        return []
    explained = own.select_related("explanation").prefetch_related("explanation__bundle").order_by("account")
    return list(filter(None, map(_share_of, explained.iterator(2000))))


def _share_of(result: AccountResult) -> Contribution | None:
    if (explanation := getattr(result, "explanation", None)) is None:
        return UNKNOWN
    return Contribution.of(explanation.inputs(), explanation.content["lines"] if result.is_complete else None)


def netting_of(
    shares: Sequence[Contribution], day: date, rulebook: Rulebook, calendar: Calendar | None = None
) -> Stored | None:
    """Net each currency across a firm's accounts, and return the netting as it is stored, or None if none nets."""
    if len(shares) < 2:
        return None
    calendar = calendar or desk_calendar()
    if not (found := net_across(shares, rulebook, day, calendar)):
        return None
    return {
        "accounts": [share.account.name for share in shares if share is not UNKNOWN],
        "holidays": sorted(str(each) for each in calendar.holidays if day < each <= day + SPOT_REACH),
        "currencies": list(map(_stored, found)),
    }


def _stored(netting: Netting) -> dict[str, Any]:
    amounts = {"apart": netting.apart, "together": netting.together, "saving": netting.saving}
    figures = {name: None if amount is None else f"{amount:f}" for name, amount in amounts.items()}
    return {"currency": netting.currency, **figures, "lines": list(map(_stored_line, netting.lines))}


def _stored_line(line: Line) -> dict[str, Any]:
    return line.to_json() | ({"legs": []} if line.rule in _ON_EVERY_ITEM else {})


def by_currency(netting: Stored | None) -> dict[str, dict[str, Any]]:
    return {each["currency"]: each for each in (netting["currencies"] if netting else ())}


def savings(netting: Stored | None) -> dict[str, Decimal]:
    return {currency: Decimal(each["saving"]) for currency, each in by_currency(netting).items()}


def as_margins(netting: Stored | None) -> dict[str, str]:
    """Return the netting's savings as negative margins by currency, so that they can be added to the accounts'."""
    return {currency: str(-saving) for currency, saving in savings(netting).items()}


def reproduce_nettings(results: QuerySet[ParticipantResult]) -> Iterator[tuple[ParticipantResult, bool]]:
    """Yield each complete capital result that has a netting, and whether its accounts' results still give it."""
    for capital in results.filter(is_complete=True, netting__isnull=False).select_related("run", "participant"):
        assert capital.netting
        with scope(capital.participant_id):
            stood = as_left_by(AccountResult.scoped.all(), capital.run)
        shares = [share for share in stored_shares(stood) if share.account.name in capital.netting["accounts"]]
        calendar = Calendar(frozenset(map(date.fromisoformat, capital.netting["holidays"])))
        again = netting_of(shares, capital.date, capital.run.rules(), calendar)
        yield capital, savings(again) == savings(capital.netting)
