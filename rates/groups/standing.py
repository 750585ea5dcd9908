"""Each currency's group and each group's rates, on a day or through time."""

from collections import defaultdict
from datetime import date

from rates.groups.tables import RESIDUAL_GROUP, GroupRates
from rates.models import GroupMembership, GroupReview, GroupTable
from rates.schemes import SCHEMES
from rates.volatility.life import Floor


class Tables:
    """The dated tables of every rulebook, read once."""

    def __init__(self) -> None:
        self._rows = defaultdict(list)
        for row in GroupTable.objects.order_by("effective_from"):
            self._rows[row.rulebook, row.group].append(row)

    def on(self, rulebook: str, group: int, day: date) -> GroupRates:
        rows = self._rows[rulebook, group]
        if not rows:
            return SCHEMES[rulebook].groups[group]
        return next((row for row in reversed(rows) if row.effective_from <= day), rows[0]).rates

    def floors(self, rulebook: str, groups: dict[date, int], since: date) -> tuple[Floor, ...]:
        """The floors, from `since` on, of a currency that entered these `groups` on these days."""
        table_days = (row.effective_from for (name, _), rows in self._rows.items() if name == rulebook for row in rows)
        floors = []
        for day in sorted({max(day, since) for day in (since, *groups, *table_days)}):
            entered = max((entry for entry in groups if entry <= day), default=None)
            group = groups[entered] if entered else RESIDUAL_GROUP
            floors.append(Floor(day, self.on(rulebook, group, day).spot, fixed=group == RESIDUAL_GROUP))
        return tuple(floors)


def memberships_on(day: date) -> dict[int, GroupMembership]:
    """By currency. One that is absent is in group 4."""
    rows = GroupMembership.objects.filter(effective_from__lte=day).select_related("currency")
    return {row.currency_id: row for row in rows.order_by("effective_from")}


def reviews_on(day: date) -> dict[int, GroupReview]:
    """Each currency's latest."""
    return {row.currency_id: row for row in GroupReview.objects.filter(date__lte=day).order_by("date")}


def review_due(membership: GroupMembership, review: GroupReview | None) -> date | None:
    """A year after the last review or, with none, after the desk recorded the group. Group 4 has no criteria."""
    if membership.group == RESIDUAL_GROUP:
        return None
    start = review.date if review else membership.recorded_on
    return date(start.year + 1, start.month, 28 if (start.month, start.day) == (2, 29) else start.day)
