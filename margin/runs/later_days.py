"""A change to one day's gain reaches the later days that carry it."""

from datetime import date

from django.db.models import Q

from accounts.jobs import enqueue
from accounts.models import CapitalFigure
from accounts.scoping import in_scope
from margin.runs import tasks
from margin.runs.gains import first_close
from margin.runs.models import CapitalWorking, ParticipantResult, Run, RunRequest
from rates.calendar.service import desk_calendar


@in_scope
def carry_forward(participant_id: int, capital: ParticipantResult) -> None:
    """Request the capital of the later days, up to the next capital figures, unless they rest on this result."""
    day = capital.date
    running = Run.scoped.filter(date__gt=day, status=Run.Status.RUNNING).values_list("date", flat=True)
    computed = ParticipantResult.scoped.filter(date__gt=day, is_current=True).values_list("date", flat=True)
    if not (days := {*running, *computed}):
        return
    following = CapitalWorking.scoped.filter(result__date=min(days), result__is_current=True)
    if not running and following.filter(basis=capital.fingerprint).exists():
        return
    calendar = desk_calendar()
    reported = CapitalFigure.scoped.filter(date__gt=day).values_list("date", flat=True)
    end = min((each for each in reported if first_close(each, calendar) > day), default=date.max)
    # All the days are asked for at once, so that each of their runs finds the next one already waiting.
    for_all = Q(participant=None, series__isnull=True) & ~Q(cause=RunRequest.Cause.MARKET)
    waiting = RunRequest.unscoped.filter(Q(participant=participant_id) | for_all, run=None, date__gt=day)
    for each in sorted(days - set(waiting.values_list("date", flat=True))):
        if each < end:
            RunRequest.unscoped.create(
                date=each, cause=RunRequest.Cause.BOOK, participant_id=participant_id, accounts=[]
            )
            enqueue(tasks.start, each.isoformat())
