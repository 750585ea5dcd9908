"""Giving a chunk of a run, or a part of a study, to one worker at a time."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, Model, QuerySet

from accounts.scoping import scope
from tabular.locks import limit_pauses

MOST_ATTEMPTS = 5

_Chunk = TypeVar("_Chunk", bound=Model)


class WorkersLostError(Exception):
    """Every worker that took the chunk died, or ran out of time, before it was done."""


def claim(
    waiting: QuerySet[_Chunk],
    work: Callable[[_Chunk], None],
    give_up: Callable[[_Chunk, Exception], None],
    seconds: int = settings.TASK_SECONDS,
) -> _Chunk | None:
    """Lock the chunk and do its work, in its participant's scope. Return None if it is done or another worker has it.

    `waiting` selects the chunk for as long as it is to be done. Its model has `participant` and `attempts`.
    `work`, or `give_up` if that fails, must take the chunk out of `waiting`. A worker that is silent for
    `seconds` loses the lock and its work.
    """
    # Counted in a transaction of its own, so that a chunk that kills its worker is given up in the end.
    with transaction.atomic():
        limit_pauses(seconds)
        if not waiting.select_for_update(skip_locked=True, of=["self"]).first():
            return None
        waiting.update(attempts=F("attempts") + 1)

    with transaction.atomic():
        limit_pauses(seconds)
        chunk: Any = waiting.select_for_update(skip_locked=True, of=["self"]).first()
        if chunk is not None:
            with scope(chunk.participant_id), all_or_nothing(partial(give_up, chunk)):
                if chunk.attempts > MOST_ATTEMPTS:
                    raise WorkersLostError
                work(chunk)
    claimed: _Chunk | None = chunk
    return claimed


@contextmanager
def all_or_nothing(on_failure: Callable[[Exception], None]) -> Iterator[None]:
    """If the block fails, undo its writes and call `on_failure`."""
    try:
        with transaction.atomic():
            yield
    except (OperationalError, InterfaceError):
        raise  # The database is at fault, not the work: the sweep sends it again.
    except Exception as error:  # noqa: BLE001
        on_failure(error)
