"""The rates of one underlying, or of one pair, through time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from rates.history.series import history_of
from rates.models import ComputedRate, TrackingPair, Underlying
from rates.volatility.history import History
from rates.volatility.life import rates_in_force


@dataclass(frozen=True)
class Timeline:
    subject: Underlying | TrackingPair

    def history(self, first: date = date.min, last: date = date.max) -> History:
        if isinstance(self.subject, TrackingPair):
            return History.tracking(*(history_of(leg, first, last) for leg in self.underlyings))
        return history_of(self.subject, first, last)

    @property
    def underlyings(self) -> list[Underlying]:
        return [self.subject.first, self.subject.second] if isinstance(self.subject, TrackingPair) else [self.subject]

    def steps(self, rulebook: str) -> QuerySet[ComputedRate]:
        """Return the computed steps under a rulebook, newest first, including the superseded ones."""
        first, *second = self.underlyings
        return ComputedRate.objects.filter(underlying=first, against=second[0] if second else None, rulebook=rulebook)

    def publications(self) -> QuerySet[Any]:
        """Return the published rates, newest first."""
        return (self.subject.rates if isinstance(self.subject, TrackingPair) else self.subject.margin_rates).all()

    def computed(self, rulebook: str, days: Sequence[date]) -> list[Decimal | None]:
        rows = self.steps(rulebook).filter(superseded_at=None).order_by("pk")
        return rates_in_force([row.step for row in rows], days)

    def published(self, days: Sequence[date]) -> list[Decimal | None]:
        waiting, latest, rates = list(self.publications()), None, []
        for day in days:
            while waiting and waiting[-1].effective_from <= day:
                latest = waiting.pop()
            rates.append(latest.rate if latest and (latest.effective_to or day) >= day else None)
        return rates

    def in_force(self, rulebook: str, days: Sequence[date]) -> list[Decimal | None]:
        both = zip(self.published(days), self.computed(rulebook, days), strict=True)
        return [computed if published is None else published for published, computed in both]
