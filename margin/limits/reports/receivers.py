"""Opens and redrafts weekly reports when what they rest on changes."""

from collections.abc import Collection
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.dispatch import receiver
from django.utils import timezone

from accounts.jobs import enqueue
from accounts.models import Participant
from accounts.scoping import in_scope
from margin.limits.keys import Party
from margin.limits.queue import request_recount, snapshots_between
from margin.limits.reports import deadlines, tasks
from margin.limits.reports.models import ReportingRegime, WeeklyReport
from margin.limits.reports.regimes import Regimes
from margin.limits.reports.weeks import monday_of, open_reports
from margin.limits.signals import holders_changed, totals_stored
from rates.calendar.models import Holiday
from rates.calendar.service import desk_calendar
from rates.signals import on_change


@receiver(totals_stored)
@in_scope
def totals_changed(participant_id: int, day: date, **_: Any) -> None:
    """Redraft the day's report. On a day that needs one, open it first, without waiting for the night."""
    calendar, week = desk_calendar(), monday_of(day)
    if calendar.covers(week) and day <= timezone.localdate() and day in Regimes(calendar).days_of(week):
        open_reports([week], calendar, participant_id, until=day)
    _redraft(WeeklyReport.scoped.filter(date=day))


@receiver(holders_changed)
def holders_were_changed(participant_id: int, parties: Collection[Party] | None, **_: Any) -> None:
    days = _drafts_of(participant_id).values("date")
    request_recount(snapshots_between(None, None).filter(participant=participant_id, date__in=days), parties)


@on_change(Participant)
def participant_changed(participant: Participant) -> None:
    _redraft(_drafts_of(participant.pk))


@on_change(ReportingRegime)
def regime_changed(regime: ReportingRegime) -> None:
    enqueue(tasks.keep_reports)


@on_change(Holiday)
def holiday_changed(holiday: Holiday) -> None:
    calendar = desk_calendar()
    deadlines.extend_filed(holiday.date, calendar)
    if deadlines.move_unfiled(calendar):
        enqueue(tasks.draft_reports)


@in_scope
def _drafts_of(participant_id: int) -> QuerySet[WeeklyReport]:
    return WeeklyReport.scoped.exclude(status=WeeklyReport.Status.FILED)


def _redraft(reports: QuerySet[WeeklyReport]) -> None:
    if reports.update(is_stale=True):
        enqueue(tasks.draft_reports)
