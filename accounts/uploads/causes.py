"""An upload's errors, grouped by cause for a page and for the API."""

from typing import Any

from django.db.models import QuerySet

from accounts.uploads.advice import Wording, for_pages
from tabular.causes import Group, grouped, listed

CAUSES_SHOWN = 100
CASES_SHOWN = 50


def groups_of(faults: QuerySet[Any]) -> list[Group]:
    return grouped(each.problem for each in faults.iterator())


def described(group: Group, word: Wording) -> dict[str, Any]:
    return {
        "column": group.column or "",
        "cause": word(group.cause),
        "count": group.count,
        "rows": group.rows,
        "cases": [{"rows": case.rows, "cause": word(case.cause)} for case in group.cases],
    }


def shown(faults: QuerySet[Any]) -> dict[str, Any]:
    """Return the grouped errors for a page, or {} if there are none. `is_cut` says that some are left out."""
    if not (groups := groups_of(faults)):
        return {}
    return {
        "groups": [_row(group) for group in groups[:CAUSES_SHOWN]],
        "is_cut": len(groups) > CAUSES_SHOWN or any(len(group.cases) > CASES_SHOWN for group in groups),
    }


def _row(group: Group) -> dict[str, Any]:
    cases = group.cases[:CASES_SHOWN] if len(group.cases) > 1 else []
    return {
        "rows": listed(group.rows),
        "count": group.count,
        "column": group.column,
        "cause": for_pages(group.cause),
        "cases": [(listed(case.rows), len(case.rows), for_pages(case.cause)) for case in cases],
    }
