"""A day's margin under article 7210, by participant and currency, from the stored results."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from accounts.models import Participant
from margin.rules.results import ZERO, to_cents
from margin.rules.unhedged.concentration import Concentration
from margin.runs.models import AccountResult, ParticipantResult
from margin.runs.netting import by_currency, savings


@dataclass
class CurrencyMargin:
    """A participant's margin in one currency: its clients', and its own after netting.

    While `capital` is incomplete, the margins are the part that is known.
    """

    capital: ParticipantResult
    currency: str
    firm_margin: Decimal = ZERO
    client_margin: Decimal = ZERO
    accounts: int = 0

    @property
    def participant(self) -> Participant:
        return self.capital.participant

    @property
    def margin(self) -> Decimal:
        return self.firm_margin + self.client_margin

    @property
    def netting(self) -> dict[str, Any] | None:
        return by_currency(self.capital.netting).get(self.currency)

    @property
    def netted(self) -> Decimal:
        return savings(self.capital.netting).get(self.currency, ZERO)

    @property
    def concentration(self) -> Concentration | None:
        """Return the currency's concentration test, or None if the firm has no capital figures."""
        stored: dict[str, Any]
        for stored in self.capital.concentration:
            if stored["currency"] == self.currency:
                amounts = Decimal(stored["margin"]), Decimal(stored["threshold"])
                return Concentration(self.currency, stored["group"], *amounts)
        return None

    @property
    def threshold(self) -> Decimal | None:
        return self.concentration.threshold if self.concentration and self.concentration.applies else None


def capital_results(day: date, participants: QuerySet[Participant]) -> QuerySet[ParticipantResult]:
    current = ParticipantResult.unscoped.filter(date=day, is_current=True, participant__in=participants)
    return current.select_related("participant", "run")


def results_with_currency(day: date, participants: QuerySet[Participant]) -> QuerySet[AccountResult]:
    current = AccountResult.unscoped.filter(date=day, is_current=True, participant__in=participants)
    return current.filter(is_complete=True, currency_margins__isnull=False)


def currency_margins_on(day: date, participants: QuerySet[Participant]) -> list[CurrencyMargin]:
    capital = {result.participant_id: result for result in capital_results(day, participants)}
    rows: dict[tuple[int, str], CurrencyMargin] = {}
    accounts = results_with_currency(day, participants).filter(participant__in=capital).order_by()
    for participant, is_client, margins in accounts.values_list("participant", "is_client", "currency_margins"):
        for currency, margin in (margins or {}).items():
            row = rows.setdefault((participant, currency), CurrencyMargin(capital[participant], currency))
            row.accounts += 1
            if is_client:
                row.client_margin += to_cents(Decimal(margin))
            else:
                row.firm_margin += to_cents(Decimal(margin))
    for participant, result in capital.items():
        for currency, saving in savings(result.netting).items():
            rows.setdefault((participant, currency), CurrencyMargin(result, currency)).firm_margin -= saving
    return sorted(rows.values(), key=lambda row: (row.participant.code, row.currency))
