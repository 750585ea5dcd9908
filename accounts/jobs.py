"""Handing work to Celery."""

import logging
from typing import TYPE_CHECKING, Any

from django.db import transaction
from kombu.exceptions import OperationalError

from accounts.scoping import no_scope

if TYPE_CHECKING:
    from celery import Task

logger = logging.getLogger(__name__)


def enqueue(task: "Task[Any, Any]", *arguments: int | str) -> None:
    """Send a task once the transaction commits.

    An absent broker is no error: the work must already be a row that a periodic sweep will find.
    """

    def send() -> None:
        try:
            # With no broker the task runs here, and must not inherit its sender's scope.
            with no_scope():
                task.delay(*arguments)
        except OperationalError:
            logger.warning("The broker is unreachable: %s%s is left to the sweep.", task.name, arguments)

    transaction.on_commit(send)
