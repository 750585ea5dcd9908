"""How the book tells the desk that figures must be computed again."""

from collections.abc import Iterable
from datetime import date

from django.dispatch import Signal

book_changed = Signal()
# Sent with `clients`, the ids of those that were added or changed in bulk.
clients_written = Signal()


def announce_book_change(
    participant_id: int, first: date | None, last: date | None, *, accounts: Iterable[int] | None = None
) -> None:
    """Recompute a participant from `first` to `last`: these accounts (by default all) and its capital.

    `last=None` runs to the latest day. `first=None` is the latest day alone, for data that has no date.
    """
    book_changed.send(
        None,
        participant_id=participant_id,
        first=first,
        last=last,
        accounts=None if accounts is None else set(accounts),
    )
