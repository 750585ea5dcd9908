"""Provisional capital: its doubts, the status that it cannot improve, and the later days that follow from it."""

from collections.abc import Iterable, Iterator
from datetime import date

from django.db.models import QuerySet

from accounts.positions.models import Snapshot
from accounts.scoping import in_scope
from margin.doubts import findings
from margin.doubts.doubt import Doubt, stored
from margin.doubts.models import Confirmation
from margin.doubts.prices import own_jumps
from margin.doubts.snapshots import KIND_OF
from margin.runs.doubts.snapshots import computed_snapshots, doubt_on, snapshot_doubts
from margin.runs.models import AccountResult, CapitalStatus, ParticipantResult

_WORST_FIRST = CapitalStatus.values
_ALARMS = (CapitalStatus.DEFICIENT, CapitalStatus.EARLY_WARNING_2, CapitalStatus.EARLY_WARNING_1)


def with_doubts(capital: ParticipantResult) -> ParticipantResult:
    """Give an unsaved result its doubts. With any, it is never sound, nor better than the last status that is known.

    Call it in the firm's scope.
    """
    accounts = AccountResult.scoped.filter(date=capital.date, is_current=True)
    of_holdings = [doubt for doubt in _doubts_in(accounts) if doubt.kind not in findings.SNAPSHOT_CODES]
    of_gain = map(Doubt.from_json, capital.working.content["gain"]["doubts"] or ()) if capital.gain_since else ()
    capital.doubts = stored([*of_holdings, *of_gain, *snapshot_doubts(capital.participant_id, capital.date)])
    if capital.doubts and capital.standing != CapitalStatus.INCOMPLETE:
        if capital.standing == CapitalStatus.SOUND:
            capital.standing = CapitalStatus.PROVISIONAL
        alarm = _alarm_before(capital.date)
        if alarm and _WORST_FIRST.index(alarm) < _WORST_FIRST.index(capital.standing):
            capital.standing, capital.is_standing_held = alarm, True
    return capital


def _doubts_in(results: QuerySet[AccountResult] | QuerySet[ParticipantResult]) -> list[Doubt]:
    lists = results.filter(doubts__isnull=False).order_by().values_list("doubts", flat=True)
    rows = {row["key"]: row for each in lists.iterator() for row in each or ()}
    return list(map(Doubt.from_json, rows.values()))


def _known() -> QuerySet[ParticipantResult]:
    return ParticipantResult.scoped.filter(is_current=True).exclude(standing=CapitalStatus.INCOMPLETE)


def _alarm_before(day: date) -> str | None:
    standing = _known().filter(date__lt=day).order_by("-date").values_list("standing", flat=True).first()
    return standing if standing in _ALARMS else None


def follow_doubts(participants: Iterable[int]) -> None:
    """Give a finding to each doubt that a current result of any day rests on, and close the others."""
    current = ParticipantResult.unscoped.filter(is_current=True)
    for participant_id in participants:
        findings.follow(participant_id, findings.FIRM_KINDS, _doubts_in(current.filter(participant=participant_id)))
    findings.follow(None, [findings.PREMIUM], _doubts_in(current))


@in_scope
def outdated_days(participant_id: int, day: date, *, is_whole: bool) -> set[date]:
    """Return the days whose stored doubts or status are out of date after a run of this day."""
    days = {day} if not is_whole and _accounts_lag(day) else set()
    later = ParticipantResult.scoped.filter(is_current=True, date__gt=day).order_by("date")
    if not later.exists():
        return days
    if is_whole:
        days.update(_of_own_prices(participant_id, later))
    for kind in Snapshot.Kind.values:
        if capital := later.filter(date__in=computed_snapshots(kind).values("date")).first():
            kept = (each for each in capital.doubted if (each.kind, each.day) == (KIND_OF[kind].code, capital.date))
            if next(kept, None) != doubt_on(participant_id, capital.date, kind):
                days.add(capital.date)
    following = _known().filter(date__gt=day).order_by("date").first()
    if following and following.doubts and _holds_another_status(following):
        days.add(following.date)
    return days


def _accounts_lag(day: date) -> bool:
    """Tell whether an edit has raised or ended a doubt on a whole snapshot, which the other accounts do not show."""

    def keys(doubts: list[dict[str, str]] | None) -> set[str]:
        return {row["key"] for row in doubts or () if row["kind"] in findings.SNAPSHOT_CODES and row["day"] == str(day)}

    due = keys(ParticipantResult.scoped.get(date=day, is_current=True).doubts)
    accounts = AccountResult.scoped.filter(date=day, is_current=True).order_by()
    if not due:
        accounts = accounts.filter(doubts__isnull=False)
    return any(keys(doubts) != due for doubts in accounts.values_list("doubts", flat=True).iterator())


def _holds_another_status(capital: ParticipantResult) -> bool:
    alarm = _alarm_before(capital.date)
    if capital.is_standing_held:
        return alarm != capital.standing
    return alarm is not None and _WORST_FIRST.index(alarm) < _WORST_FIRST.index(capital.standing)


def _of_own_prices(participant_id: int, later: QuerySet[ParticipantResult]) -> Iterator[date]:
    jumps = list(own_jumps(participant_id, Confirmation.keys_for(participant_id)))
    for capital in later.only("date", "doubts"):
        kept = {doubt.key for doubt in capital.doubted if doubt.kind == findings.OWN_PRICE.code}
        if kept != {doubt.key for _, jump, doubt in jumps if jump.covers(capital.date)}:
            yield capital.date
