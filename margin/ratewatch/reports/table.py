"""The rate table of a day."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from rates.groups.standing import standings_on
from rates.history.in_force import RateInForce, rates_on, tracking_rates_on
from rates.market import doubts_on, intervals_on
from rates.models import FLOATING_CLASSES, Close, TrackingPair, Underlying
from rates.volatility.life import ONE_DAY
from tabular.wording import Message


@dataclass(frozen=True)
class RateRow:
    subject: Underlying | TrackingPair
    in_force: RateInForce
    next_rate: Decimal | None
    """Only where it differs from the day's."""
    group: int | None = None
    close: Decimal | None = None
    interval: Decimal | None = None
    doubt: Message | None = None

    @property
    def series(self) -> str:
        return str(self.subject)

    @property
    def name(self) -> str:
        return self.subject.name if isinstance(self.subject, Underlying) else _("Tracking error")

    @property
    def basis(self) -> str:
        """Return where the rate comes from: `published`, `group`, `none`, or the reason of the step that set it."""
        if self.in_force.published:
            return "published"
        if self.in_force.rate is None:
            return "none"
        return self.in_force.step.reason if self.in_force.step else "group"

    @property
    def since(self) -> date | None:
        """A published rate's first day, or the close that set a computed one."""
        if self.in_force.published:
            return self.in_force.published.effective_from
        return self.in_force.step.set_on if self.in_force.step else None

    @property
    def problem(self) -> Message | None:
        return self.doubt or (self.in_force.cause if self.in_force.rate is None else None)


def rate_table(day: date, rulebook: str) -> list[RateRow]:
    """Everything with a computed or a published rate: currencies by group, then the rest, then the pairs."""
    rates = {
        underlying: in_force
        for underlying, in_force in rates_on(day, rulebook).items()
        if underlying.asset_class in FLOATING_CLASSES or in_force.published
    }
    next_rates = rates_on(day + ONE_DAY, rulebook)
    groups = {standing.currency.pk: standing.group for standing in standings_on(day)}
    closes = dict(Close.objects.filter(date=day).values_list("underlying", "value"))
    intervals, doubts = intervals_on(day, (each.pk for each in rates)), doubts_on(day)
    rows = [
        RateRow(
            each,
            in_force,
            _if_changed(in_force, next_rates[each]),
            groups.get(each.pk),
            closes.get(each.pk),
            intervals.get(each.pk),
            doubts.get(each.pk),
        )
        for each, in_force in rates.items()
    ]
    rows.sort(key=lambda row: (row.group is None, row.group or 0))
    next_tracking = tracking_rates_on(day + ONE_DAY, rulebook)
    pairs = tracking_rates_on(day, rulebook).items()
    return rows + [RateRow(pair, in_force, _if_changed(in_force, next_tracking[pair])) for pair, in_force in pairs]


def _if_changed(today: RateInForce, tomorrow: RateInForce) -> Decimal | None:
    return None if tomorrow.rate == today.rate else tomorrow.rate
