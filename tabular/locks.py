"""Keeping one process's hold on the database from stopping the others."""

import sqlite3
from collections.abc import Callable
from threading import Thread

from django.db import connection


def limit_pauses(seconds: int) -> None:
    """Have PostgreSQL end this transaction, and free its locks, if its process says nothing for so long.

    This works when nothing is left to kill the process, as when its whole machine is frozen.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT set_config('idle_in_transaction_session_timeout', %s, true)", [f"{seconds}s"])


def is_busy(error: BaseException | None) -> bool:
    """Tell whether an error comes from SQLite's one write lock being held elsewhere."""
    while error is not None:
        if getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY:
            return True
        error = error.__cause__ or error.__context__
    return False


def write_unless_busy(write: Callable[[], object]) -> bool:
    """Make a write that a reader must not wait for. Return False if SQLite has another writer."""
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        write()
        return True
    connection.ensure_connection()
    [(usual,)] = connection.connection.execute("PRAGMA busy_timeout")
    connection.connection.execute("PRAGMA busy_timeout = 50")
    try:
        write()
    except Exception as error:
        if not is_busy(error):
            raise
        return False
    finally:
        connection.connection.execute(f"PRAGMA busy_timeout = {usual}")
    return True


def write_soon(write: Callable[[], object]) -> None:
    """Make a write now or, if SQLite has another writer, as soon as that one has ended."""

    def insist() -> None:
        try:
            while not write_unless_busy(write):
                pass  # Each try waits a moment for the lock.
        finally:
            connection.close()

    if not write_unless_busy(write):
        Thread(target=insist, daemon=False).start()  # The process does not exit before it.
