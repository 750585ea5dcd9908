"""Why a firm's counts of a day may be wrong, although it has sent its positions."""

from datetime import date

from accounts.positions.snapshots import current_snapshot
from accounts.scoping import in_scope
from margin.runs.doubts.snapshots import doubt_on
from tabular.wording import Message


@in_scope
def caveats_on(participant_id: int, day: date) -> list[Message]:
    """Return what makes the day's counts provisional: rows that were set aside, or positions that are in doubt."""
    caveats = []
    if (snapshot := current_snapshot(day)) and (count := snapshot.unused_rows.count()):
        text = Message("Rows of the positions that were set aside, and are not counted: {count}.", count=count)
        caveats.append(text)
    if doubt := doubt_on(participant_id, day):
        caveats.append(doubt.message)
    return caveats
