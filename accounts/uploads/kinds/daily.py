"""What positions and cash share: each file replaces a participant's snapshot for a business day."""

import datetime
from collections.abc import Callable, Sequence, Set
from typing import Any, TypeAlias

from django.db.models import QuerySet

from accounts.models import Participant
from accounts.uploads.kinds.snapshots import Snapshots, day_fault
from tabular.kinds.base import Kind
from tabular.kinds.load import Load
from tabular.kinds.references import Owners, row_date
from tabular.problems import BadFile, BadValue
from tabular.reader import Row
from tabular.web.scoping import visible
from tabular.wording import Message

EXPORT_PATHS = ("snapshot__participant__code", "snapshot__date", "account__number")

Step: TypeAlias = Callable[[Participant, datetime.date, dict[str, Any]], object]
# The keys of the cells that a step reads, and the step.
Check: TypeAlias = tuple[Sequence[str], Step]


class DailyKind(Kind):
    per_participant = dated = honours_preview = takes_nil = True

    @property
    def permissions(self) -> Sequence[str]:
        return ["positions.add_snapshot", *super().permissions]

    def read(self, load: Load, snapshots: Snapshots, take: Step, checks: Sequence[Check]) -> None:
        """Give `take` each row. One that is refused goes through `checks` too, so that all its faults are listed."""
        check_day(load)
        owners = Owners(load, Participant)

        def attempt(step: Step, row: Row, told: set[str | None]) -> None:
            values = row.values
            try:
                step(owners.of(values["participant"]), row_date(load, values["date"]), values)
            except BadValue as error:
                if error.column not in told:
                    told.add(error.column)
                    load.refuse(row.number, error.column, error.cause)

        def check_the_rest(row: Row, faulty: Set[str | None]) -> None:
            told = set(faulty)
            for keys, check in checks:
                if faulty.isdisjoint({"participant", "date", *keys}):
                    attempt(check, row, told)

        for row in load.rows(self.columns, check_the_rest):
            faulty: set[str | None] = set()
            attempt(take, row, faulty)
            if faulty:
                check_the_rest(row, faulty)
        take_nil_return(load, snapshots)

    def exported(self, user: Any, participant: Any, date: datetime.date | None) -> QuerySet[Any]:
        rows = visible(self.model, user).filter(snapshot__is_current=True)
        rows = rows.filter(snapshot__participant=participant) if participant else rows
        return rows.filter(snapshot__date=date) if date else rows


def check_day(load: Load) -> None:
    if load.date and (fault := day_fault(load.date)):
        raise BadFile.because(fault)


def take_nil_return(load: Load, snapshots: Snapshots) -> None:
    """Empty the snapshot if the sender declared a nil return. A file with no rows may otherwise be a failed export."""
    if load.problems or (load.row_count and not load.nil):
        return
    if load.row_count:
        load.refuse(None, None, Message("A nil return has no rows."))
    elif not load.nil:
        load.refuse(None, None, Message("The table has no rows. If nothing is held, send it as a nil return (--nil)."))
    elif load.participant and load.date:
        snapshots.book(load.participant, load.date)
    else:
        load.refuse(None, None, Message("A nil return needs its participant and its date."))
