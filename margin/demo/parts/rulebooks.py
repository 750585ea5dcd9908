"""Dates for the Bourse's rulebooks, and an amendment that is still to come."""

from datetime import date, timedelta

from margin.demo.desk import Demo
from margin.rulebooks.models import ParameterValue, RulebookPeriod


def before_book(demo: Demo) -> None:
    RulebookPeriod.objects.bulk_create(
        RulebookPeriod(rulebook=f"bourse-{year}", effective_from=date(year, 7, 1), note="Fictitious date.")
        for year in (2004, 2005, 2006)
    )
    ParameterValue.objects.create(
        rulebook="bourse-2006",
        parameter="currency_floor",
        effective_from=demo.today + timedelta(days=30),
        value=1,
        note="Fictitious amendment.",
    )
