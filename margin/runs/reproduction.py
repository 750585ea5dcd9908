"""Computing stored results again from nothing but what they kept."""

import json
from collections import defaultdict
from collections.abc import Iterator

from django.db.models import QuerySet

from margin.runs import methods
from margin.runs.models import AccountResult, Run
from tabular.batches import batches


def reproduce(results: QuerySet[AccountResult]) -> Iterator[tuple[AccountResult, bool]]:
    """Yield each complete result, and whether this version of the desk computes the same figures from its inputs."""
    complete = results.filter(is_complete=True).order_by()
    for run in Run.unscoped.filter(pk__in=complete.values("run")).order_by("pk"):
        rulebook = run.rules()
        rows = complete.filter(run=run).select_related("explanation", "account", "participant").iterator()
        for batch in batches(rows, 1000):
            by_settings = defaultdict(list)
            for row in batch:
                by_settings[json.dumps(row.explanation.content["settings"])].append(row)
            for settings, alike in by_settings.items():
                accounts = [row.explanation.inputs() for row in alike]
                outcomes = methods.compute(accounts, json.loads(settings), rulebook, run.date)
                for row, outcome in zip(alike, outcomes, strict=True):
                    again = outcome.result
                    same = (again.requirement, again.deficiency) == (row.requirement, row.deficiency)
                    yield row, same and row.equity in (None, again.equity)
