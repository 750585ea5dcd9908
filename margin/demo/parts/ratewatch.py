"""Fictitious reviews, a reclassification and a request, on real currencies."""

from datetime import timedelta
from decimal import Decimal

from margin.demo.desk import Demo
from margin.ratewatch.group_checks import check_groups
from margin.ratewatch.models import ReclassificationRequest
from rates.groups.standing import standings_on
from rates.models import GroupMembership, GroupReview, MarginRate, Underlying

NOTE = "Fictitious, for the demo. / Fictif, pour la démonstration."
OVERDUE, RESTRICTED, PROMOTED, REQUESTED = "HUF", "MYR", "NZD", "NOK"


def after_book(demo: Demo) -> None:
    GroupReview.objects.bulk_create(
        GroupReview(
            currency=standing.currency,
            date=demo.today - timedelta(days=400 if code == OVERDUE else 60),
            is_intervention_currency=standing.group == 1,
            has_bank_quote=True,
            has_european_quote=code in ("EUR", "DKK"),
            has_listed_future=standing.group <= 2 or code in (PROMOTED, REQUESTED),
            has_article_viii_status=True,
            has_capital_restrictions=code == RESTRICTED,
            note=NOTE,
        )
        for standing in standings_on(demo.today)
        if standing.review_due and (code := standing.currency.symbol)
    )
    promoted, requested = (Underlying.objects.get(symbol=code) for code in (PROMOTED, REQUESTED))
    GroupMembership.objects.create(currency=promoted, group=2, effective_from=demo.days[-5], reason=NOTE)
    ReclassificationRequest.unscoped.create(
        participant=demo.participants["HARFANG"], currency=requested, group=2, evidence=NOTE
    )
    # The European Central Bank does not quote the riyal, so its rate must be published.
    riyal = Underlying.objects.get(symbol="SAR")
    MarginRate.objects.create(underlying=riyal, rate=Decimal(7), effective_from=demo.days[0], note=NOTE)
    check_groups(demo.today)
