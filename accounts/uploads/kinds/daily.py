"""What positions and cash share: each file replaces a participant's snapshot for a business day."""

import datetime
from collections.abc import Callable, Sequence
from typing import Any

from django.db.models import QuerySet

from accounts.models import Participant
from accounts.uploads.kinds.snapshots import Snapshots, day_fault
from tabular.kinds.base import Kind
from tabular.kinds.load import Load
from tabular.kinds.references import Owners, row_date
from tabular.problems import BadFile, BadValue
from tabular.web.scoping import visible
from tabular.wording import Message

EXPORT_PATHS = ("snapshot__participant__code", "snapshot__date", "account__number")


class DailyKind(Kind):
    per_participant = dated = honours_preview = takes_nil = True

    @property
    def permissions(self) -> Sequence[str]:
        return ["positions.add_snapshot", *super().permissions]

    def read(
        self, load: Load, snapshots: Snapshots, take: Callable[[Participant, datetime.date, dict[str, Any]], None]
    ) -> None:
        """Give `take` each row, with its participant and its day."""
        if load.date and (fault := day_fault(load.date)):
            raise BadFile.because(fault)
        owners = Owners(load, Participant)
        for number, values in load.rows(self.columns):
            try:
                take(owners.of(values["participant"]), row_date(load, values["date"]), values)
            except BadValue as error:
                load.refuse(number, error.column, error.cause)
        if not load.problems and (load.nil or not load.row_count):
            _take_nil_return(load, snapshots)

    def exported(self, user: Any, participant: Any, date: datetime.date | None) -> QuerySet[Any]:
        rows = visible(self.model, user).filter(snapshot__is_current=True)
        rows = rows.filter(snapshot__participant=participant) if participant else rows
        return rows.filter(snapshot__date=date) if date else rows


def _take_nil_return(load: Load, snapshots: Snapshots) -> None:
    """A file with no rows may be a failed export, so it empties a snapshot only on the sender's word."""
    if load.row_count:
        load.refuse(None, None, Message("A nil return has no rows."))
    elif not load.nil:
        load.refuse(None, None, Message("The table has no rows. If nothing is held, send it as a nil return (--nil)."))
    elif load.participant and load.date:
        snapshots.book(load.participant, load.date)
    else:
        load.refuse(None, None, Message("A nil return needs its participant and its date."))
