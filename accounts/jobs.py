"""Handing work to Celery."""

import logging
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

from django.db import transaction
from kombu.exceptions import OperationalError

from accounts.scoping import no_scope

if TYPE_CHECKING:
    from celery import Task

logger = logging.getLogger(__name__)


@dataclass
class _Step:
    action: Callable[[], None]
    is_done: bool = False

    def run(self) -> None:
        if not self.is_done:
            self.is_done = True
            self.action()


# By connection and key. Only Django's list of commit hooks keeps a step alive, so a rollback leaves nothing here.
_steps: WeakValueDictionary[Hashable, _Step] = WeakValueDictionary()


def once_on_commit(key: Hashable, action: Callable[[], None]) -> None:
    """Run the action when the transaction commits, once however often it is asked for under this key.

    Each call adds its own hook, so the action still runs if a savepoint that also asked for it rolls back.
    """
    slot = (transaction.get_connection(), key)
    step = _steps.get(slot)
    if step is None or step.is_done:
        step = _steps[slot] = _Step(action)
    transaction.on_commit(step.run)


class _Sender:
    """Sends tasks. After waiting in vain for the broker, it leaves it alone for five times as long.

    A request that sends thirty tasks to a silent broker thus waits once, and not thirty times.
    """

    resumes_at = 0.0

    def send(self, task: "Task[Any, Any]", arguments: tuple[int | str, ...]) -> bool:
        started = time.monotonic()
        if started < self.resumes_at:
            return False
        try:
            # With no broker the task runs here, and must not inherit its sender's scope.
            with no_scope():
                task.delay(*arguments)
        except OperationalError:
            now = time.monotonic()
            self.resumes_at = now + 5 * (now - started)
            return False
        return True


_sender = _Sender()


def enqueue(task: "Task[Any, Any]", *arguments: int | str) -> None:
    """Send a task when the transaction commits. The same task with the same arguments is sent only once.

    An absent broker is no error: the work must already be a row that a periodic sweep will find.
    """

    def send() -> None:
        if not _sender.send(task, arguments):
            logger.warning("The broker is unreachable: %s%s is left to the sweep.", task.name, arguments)

    once_on_commit((task.name, arguments), send)
