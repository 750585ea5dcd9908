"""An officer's day: what the firm has sent, and what it has still to do."""

from dataclasses import dataclass
from datetime import date
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from accounts.models import User
from accounts.positions.models import Snapshot
from accounts.uploads.models import Upload
from margin.limits.reports.models import WeeklyReport
from margin.pages.links import address
from margin.runs.models import ParticipantResult
from tabular.web import formats
from tabular.web.navigation import Link


@dataclass(frozen=True)
class Step:
    title: str
    state: str
    tone: str
    link: Link


def agenda(user: User, day: date, result: ParticipantResult | None) -> list[Step]:
    sent = [_snapshot(user, day, kind) for kind in (Snapshot.Kind.POSITIONS, Snapshot.Kind.CASH)]
    return [*sent, _files(user), _margin_calls(day, result), _weekly_report(user)]


def _snapshot(user: User, day: date, kind: Snapshot.Kind) -> Step:
    title = str(kind.label)
    if Snapshot.visible_to(user).filter(date=day, kind=kind, is_current=True).exists():
        return Step(title, _("On record"), "good", Link(formats.day(day), address(kind.value, day=day)))
    upload = f"{reverse('uploads:new', args=[kind.value])}?{urlencode({'date': day})}"
    return Step(title, _("To send"), "warning", Link(_("Upload a file"), upload))


def _files(user: User) -> Step:
    """Return the agenda's step on uploads. A refused file is mended by sending another, so only the latest can wait."""
    uploads = Upload.visible_to(user)
    for upload in uploads.filter(state__in=Upload.OPEN).defer("report")[:20]:
        later = uploads.filter(kind=upload.kind, pk__gt=upload.pk)
        if not later.exists():
            tone = "warning" if upload.state == Upload.State.READY else "bad"
            return Step(_("Uploads"), upload.get_state_display(), tone, Link(str(upload), upload.get_absolute_url()))
    return Step(_("Uploads"), _("Nothing to mend"), "good", Link(_("All uploads"), reverse("uploads:list")))


def _margin_calls(day: date, result: ParticipantResult | None) -> Step:
    title, calls = _("Margin calls"), address("margin-calls", day=day)
    if result and result.deficient_accounts:
        state = _("Outstanding: %(number)s") % {"number": formats.number(result.deficient_accounts)}
        return Step(title, state, "warning", Link(_("Work through the calls"), calls))
    if result and not result.incomplete_accounts:
        return Step(title, pgettext("margin calls", "None"), "good", Link(_("See the details"), calls))
    return Step(title, _("Not known yet"), "neutral", Link(_("See the details"), calls))


def _weekly_report(user: User) -> Step:
    title = _("Position report")
    owed = WeeklyReport.visible_to(user).exclude(status=WeeklyReport.Status.FILED).order_by("date").first()
    if owed is None:
        return Step(title, _("Nothing to file"), "good", Link(_("All reports"), reverse("reports:weeklies")))
    due = _("Due on %(day)s") % {"day": formats.day(owed.due_on)}
    return Step(title, owed.get_status_display(), "warning", Link(due, owed.get_absolute_url()))
