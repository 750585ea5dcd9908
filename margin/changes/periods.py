"""The two runs that are compared. Each is named by its id, or by a day, which stands for that day's last run."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.positions.models import Snapshot
from accounts.scoping import in_scope, scope
from margin.pages.standings import doubts_of
from margin.runs.models import AccountResult, ParticipantResult, Run
from margin.runs.models.results import as_left_by
from tabular.web import formats
from tabular.wording import Message

_DAYS_SEARCHED = 10
_OFFERED = timedelta(days=62)


@dataclass(frozen=True)
class Period:
    earlier: Run | None
    later: Run | None

    @property
    def day(self) -> date | None:
        return self.later.date if self.later else None


class History:
    """The runs of a participant, or of one of its accounts. The caller has checked that the user may see it."""

    @in_scope
    def __init__(self, participant_id: int, account: Account | None = None) -> None:
        self.participant_id, self.account = participant_id, account
        self._runs = Run.scoped.filter(status=Run.Status.DONE).order_by("-date", "-pk")
        published = Q(is_current=True) | Q(replaced_by__isnull=False)
        self._capital = ParticipantResult.scoped.filter(published)
        self._results: QuerySet[Any] = (
            AccountResult.scoped.filter(published, account=account) if account else self._capital
        )

    def period(self, earlier: str = "", later: str = "") -> Period:
        """Return the two runs to compare: by default, the latest day and the one before it.

        A run that is named by its id is compared with the figures that it replaced.
        """
        last = self._find(later, "to") if later else self._runs.first()
        if last is None:
            return Period(None, None)
        if earlier:
            first = self._find(earlier, "from")
            if (first.date, first.pk) > (last.date, last.pk):
                raise ValidationError({"from": _("The first run must come before the second.")})
            return Period(first, last)
        if later.isdecimal():
            return Period(self._replaced_by(last) or self._day_before(last), last)
        return Period(self._day_before(last) or self._replaced_by(last), last)

    def result(self, run: Run) -> Any:
        """Return the result that was current when a run ended, or None for an account that held nothing."""
        return as_left_by(self._results, run).first()

    def doubts(self, period: Period) -> list[dict[str, Any]]:
        """Return the stored doubts that either end of a period rests on."""
        return doubts_of(self.result(run) for run in (period.earlier, period.later) if run)

    def has_positions(self, run: Run) -> bool:
        """Tell whether a run had the firm's positions. If not, an account with no result is unknown, and not empty."""
        with scope(self.participant_id):
            snapshots = Snapshot.scoped.filter(pk__in=run.snapshots, kind=Snapshot.Kind.POSITIONS)
        return snapshots.exists()

    def gaps(self, run: Run, result: Any) -> list[Message]:
        """What was missing, each cause with its day."""
        causes = [Message.from_json(gap) for gap in result.gaps] if result else []
        if not causes and not self.has_positions(run):
            causes = [Message("No positions have been received for {day}.", day=run.date)]
        return [Message("{day}: {cause}", day=run.date, cause=cause) for cause in causes]

    def choices(self, period: Period) -> list[tuple[str, str]]:
        """The days near a period, the latest first, each followed by its earlier runs that gave other figures."""
        ends = [run for run in (period.earlier, period.later) if run]
        if not ends:
            return []
        near = Q(date__range=(ends[-1].date - _OFFERED, ends[-1].date + _OFFERED)) | Q(date=ends[0].date)
        days = set(self._capital.filter(near).values_list("date", flat=True))
        replaced = self._results.filter(near, is_current=False).values("run")
        named = [run.pk for run in ends if self.name_of(run).isdecimal()]
        runs = defaultdict(list)
        for run in self._runs.filter(Q(pk__in=replaced) | Q(pk__in=named)).defer("parameters", "snapshots"):
            runs[run.date].append((str(run.pk), run_label(run)))
        return [each for day in sorted(days, reverse=True) for each in [(str(day), formats.day(day)), *runs[day]]]

    def name_of(self, run: Run) -> str:
        """Return a run's name in an address: its day or, if its figures have since been replaced, its id."""
        since = self._results.filter(Q(run__gt=run.pk) | Q(replaced_by__gt=run.pk), date=run.date)
        return str(run.pk) if since.exists() else str(run.date)

    def _find(self, name: str, field: str) -> Run:
        run = None
        if re.fullmatch("[0-9]{1,18}", name):
            run = self._runs.filter(pk=name).first()
        else:
            with suppress(ValueError):
                run = self._runs.filter(date=date.fromisoformat(name)).first()
        if run is None:
            raise ValidationError({field: _("The participant has no figures for this day or this run.")})
        return run

    def _replaced_by(self, run: Run) -> Run | None:
        replaced = self._results.filter(date=run.date, replaced_by__lte=run.pk, is_complete=True)
        return self._runs.filter(pk__in=replaced.values("run")).first()

    def _day_before(self, run: Run) -> Run | None:
        """Return the run of the last recent day whose figures can be split, or else that of the nearest earlier day."""
        nearest = None
        for each in self._days_before(run):
            result = self.result(each)
            is_known = (result is None or result.is_complete) if self.account else result.total_margin is not None
            if is_known and self.has_positions(each):
                return each
            nearest = nearest or each
        return nearest

    def _days_before(self, run: Run) -> Iterator[Run]:
        day = run.date
        for _count in range(_DAYS_SEARCHED):
            if not (found := self._runs.filter(date__lt=day).first()):
                return
            yield found
            day = found.date


def run_label(run: Run) -> str:
    return _("%(day)s, run %(run)s") % {"day": formats.day(run.date), "run": run.pk}


def no_period(period: Period) -> Message:
    if period.later is None:
        return Message("The desk has not computed this participant yet.")
    return Message("These are the first figures, so there is nothing earlier to compare them with.")


def unsplit_note() -> Message:
    return Message(
        "Some of the change is not split: the earlier positions could not be computed with the later inputs, "
        "or another version of Margin Desk made the figures."
    )
