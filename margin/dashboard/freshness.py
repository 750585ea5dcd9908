"""Whether a day's figures can be relied on: what has come in, and what is still to be computed."""

from dataclasses import dataclass
from datetime import date, datetime

from django.conf import settings
from django.db.models import Count, Max, Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from accounts.models import User
from accounts.positions.models import Snapshot
from accounts.uploads.waiting import unapplied
from margin.pages.standings import RankedFirm, last_computed
from margin.runs.models import Run, RunRequest
from rates.calendar.service import desk_calendar
from rates.models import Close
from rates.products.models import Price
from tabular.web import formats


@dataclass(frozen=True)
class Caution:
    text: str
    tone: str = "warning"
    is_passing: bool = False  # it ends by itself, so the page watches it


@dataclass(frozen=True)
class Arrivals:
    expected: int
    positions: int
    cash: int
    complete_accounts: int
    accounts: int
    closes: int
    prices: int
    computed_at: datetime | None


def cautions(user: User, day: date, participant_id: int | None = None) -> list[Caution]:
    return [*_of_age(user, day), *_of_uploads(participant_id), *_of_runs(day, participant_id)]


def verdict(places: list[RankedFirm], raised: list[Caution]) -> Caution:
    """Return the day's data status in a word: complete, stale, provisional or incomplete."""
    if not places or not all(place.result and place.result.is_complete for place in places):
        return Caution(pgettext("data", "Incomplete"))
    if any(each.is_passing or each.tone != "info" for each in raised):
        return Caution(pgettext("data", "Stale"))
    if any(place.result and place.result.is_provisional for place in places):
        return Caution(_("Provisional"))
    return Caution(pgettext("data", "Complete"), "good")


def _of_age(user: User, day: date) -> list[Caution]:
    calendar, today = desk_calendar(), timezone.localdate()
    if calendar.covers(day) and not calendar.is_open(day):
        return [Caution(_("The exchange is closed on %(day)s.") % {"day": formats.day(day)}, "info")]
    due = calendar.previous(today)
    # The demo's market stops where its data does.
    if day < due and day == last_computed(user) and not settings.IS_DEMO:
        days = {"day": formats.day(day), "due": formats.day(due)}
        return [Caution(_("These figures are stale: they are for %(day)s, and those of %(due)s are due.") % days)]
    return []


def _of_uploads(participant_id: int | None) -> list[Caution]:
    if not unapplied(participant_id).exists():
        return []
    return [Caution(_("These figures are not final: an accepted upload is still to be applied."), is_passing=True)]


def _of_runs(day: date, participant_id: int | None) -> list[Caution]:
    """Return cautions about the day's runs: one is pending, or the last one failed.

    Requests for the whole book concern every participant, so they are read unscoped. Only their state is told.
    """
    requests = RunRequest.unscoped.filter(date=day)
    running = Q(run__status=Run.Status.RUNNING)
    if participant_id is not None:
        requests = requests.filter(Q(participant=None) | Q(participant=participant_id))
        running &= Q(run__is_set_aside=False) | Q(run__participants=participant_id)
    if requests.filter(Q(run=None) | running).exists():
        return [Caution(_("Something has changed, and these figures are being computed again."), "info", True)]
    if requests.order_by("-run").values_list("run__status", flat=True).first() == Run.Status.FAILED:
        return [Caution(_("These figures are stale: the last run of this day failed."), "bad")]
    return []


def arrivals(user: User, day: date, places: list[RankedFirm]) -> Arrivals:
    snapshots = Snapshot.visible_to(user).filter(date=day, is_current=True)
    received = dict(snapshots.order_by().values_list("kind").annotate(Count("pk")))
    results = [place.result for place in places if place.result]
    runs = Run.visible_to(user).filter(date=day, status=Run.Status.DONE)
    return Arrivals(
        expected=len(places),
        positions=received.get(Snapshot.Kind.POSITIONS, 0),
        cash=received.get(Snapshot.Kind.CASH, 0),
        complete_accounts=sum(result.accounts - result.incomplete_accounts for result in results),
        accounts=sum(result.accounts for result in results),
        closes=Close.objects.filter(date=day).count(),
        prices=Price.objects.filter(date=day).count(),
        computed_at=runs.aggregate(at=Max("finished_at"))["at"],
    )
