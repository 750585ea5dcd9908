"""The checks behind `/healthz?ready`. Anyone may read their causes, so these give no detail."""

from contextlib import closing

from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from margin.operations.stalled import is_at_a_standstill
from margin.operations.status import in_process, queue_length


def database() -> str | None:
    try:
        if connection.vendor == "postgresql":
            # Connecting has a time limit. A query on an open connection to a frozen server has none.
            with closing(connection.copy()) as probe:
                probe.ensure_connection()
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            return "migrations"
        return "stalled" if is_at_a_standstill() else None
    except DatabaseError:
        return "database"


def broker() -> str | None:
    return None if in_process() or queue_length() is not None else "broker"


CHECKS = [database, broker]
