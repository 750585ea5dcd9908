"""Each currency's group and each group's rates, on a day or through time."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from rates.groups import criteria
from rates.groups.tables import RESIDUAL_GROUP, GroupRates
from rates.models import AssetClass, GroupMembership, GroupReview, GroupTable, Underlying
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
    """Return each currency's group membership on a day, by the currency's id. One that is absent is in group 4."""
    rows = GroupMembership.objects.filter(effective_from__lte=day)
    return {row.currency_id: row for row in rows.order_by("effective_from")}


@dataclass(frozen=True, slots=True)
class GroupStatus:
    currency: Underlying
    membership: GroupMembership | None
    review: GroupReview | None

    @property
    def group(self) -> int:
        return self.membership.group if self.membership else RESIDUAL_GROUP

    @property
    def unmet(self) -> list[criteria.Criterion]:
        return criteria.unmet(self.review, self.group) if self.review else []

    @property
    def review_due(self) -> date | None:
        """Return when the next review is due: a year after the last one, or else after the group was recorded.

        Group 4 has no criteria, and so no review.
        """
        if self.membership is None or self.group == RESIDUAL_GROUP:
            return None
        start = self.review.date if self.review else self.membership.recorded_on
        return date(start.year + 1, start.month, 28 if (start.month, start.day) == (2, 29) else start.day)

    @property
    def has_listed_future(self) -> bool:
        """Until a review says otherwise, the currencies of groups 1 and 2 are taken to have one."""
        return self.review.has_listed_future if self.review else self.group in (1, 2)


def standings_on(day: date) -> list[GroupStatus]:
    """Return every currency's group on a day, with its latest review."""
    memberships = memberships_on(day)
    reviews = {row.currency_id: row for row in GroupReview.objects.filter(date__lte=day).order_by("date")}
    currencies = Underlying.objects.filter(asset_class=AssetClass.CURRENCY)
    return [GroupStatus(each, memberships.get(each.pk), reviews.get(each.pk)) for each in currencies]
