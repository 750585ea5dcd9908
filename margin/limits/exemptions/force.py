"""The decisions in force on a day."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from margin.limits.exemptions.models import Decision
from margin.limits.keys import ClassKey, Party


class InForce:
    def __init__(self, day: date) -> None:
        self._day = day
        made = Decision.unscoped.filter(effective_from__lte=day).select_related("exemption").order_by("pk")
        self._decisions: defaultdict[tuple[Party, ClassKey, str], list[Decision]] = defaultdict(list)
        for decision in {decision.exemption_id: decision for decision in made}.values():
            request = decision.exemption
            self._decisions[request.party, request.class_key, request.side].append(decision)

    def contracts(self, parties: Iterable[Party], key: ClassKey, side: str) -> int | None:
        """Return the largest exemption in force for any of the parties, or None. Exemptions do not add up."""
        running = [each for each in self._of(parties, key, side) if (each.expires_on or date.max) >= self._day]
        return max((each.contracts for each in running if each.contracts), default=None)

    def deadline(self, parties: Iterable[Party], key: ClassKey, side: str) -> date | None:
        """Return the deadline to reduce the position that the latest decision set, if it set one."""
        latest = max(self._of(parties, key, side), key=lambda decision: decision.pk, default=None)
        return latest.reduce_by if latest else None

    def _of(self, parties: Iterable[Party], key: ClassKey, side: str) -> list[Decision]:
        return [decision for party in parties for decision in self._decisions.get((party, key, side), ())]
