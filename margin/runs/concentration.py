"""The finding for too much margin in one currency (article 7210 5)."""

from decimal import Decimal

from django.urls import reverse

from margin.doubts.doubt import provisional
from margin.findings.kinds import Detection, Kind, Severity
from margin.findings.service import reconcile
from margin.rulebooks.in_force import rulebook_on
from margin.rules.results import to_cents
from margin.runs.models import ParticipantResult
from rates.models import AssetClass, Underlying
from tabular.wording import N_, Message, Money

CONCENTRATION = Kind("currency_concentration", N_("Concentration in a currency"), Severity.NOTICE)

KINDS = [CONCENTRATION]


def follow_concentration(capital: ParticipantResult) -> None:
    detections = [
        Detection(
            CONCENTRATION,
            Message(
                "Margin on {currency} is {margin}, over the threshold of {threshold}. Capital is charged {charge}.",
                currency=each["currency"],
                **{name: Money(to_cents(Decimal(each[name]))) for name in ("margin", "threshold", "charge")},
            ),
            key=each["currency"],
            article=rulebook_on(capital.date).cite("7210 5) D)"),
            amount=Decimal(each["charge"]),
            shortfall=Decimal(each["charge"]),
            link=f"{reverse('unhedged:currency', args=[capital.participant_id, each['currency']])}?date={capital.date}",
        )
        for each in capital.concentration
        if Decimal(each["charge"])
    ]
    # Missing data could only add margin, so it closes no currency's finding.
    currencies = Underlying.known_to(capital.participant_id).filter(asset_class=AssetClass.CURRENCY)
    if capital.is_provisional:
        detections = list(map(provisional, detections))
    unsure = [] if capital.is_complete and not capital.is_provisional else currencies
    undecided = [(CONCENTRATION, currency.symbol) for currency in unsure]
    reconcile("concentration", capital.participant_id, capital.date, detections, undecided=undecided)
