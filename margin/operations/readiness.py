"""The checks behind `/healthz?ready`. Anyone may read their causes, so these give no detail."""

from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from margin.operations.status import in_process, queue_length


def database() -> str | None:
    try:
        executor = MigrationExecutor(connection)
        return "migrations" if executor.migration_plan(executor.loader.graph.leaf_nodes()) else None
    except DatabaseError:
        return "database"


def broker() -> str | None:
    return None if in_process() or queue_length() is not None else "broker"


CHECKS = [database, broker]
