"""Boréal raises its own rate on the US dollar, and Harfang asks more for short equity options."""

from margin.demo.desk import Demo
from margin.house.models import HouseRate
from rates.models import Underlying


def after_book(demo: Demo) -> None:
    terms = {"effective_from": demo.days[-2], "note": "Credit committee (fictitious)."}
    dollar = Underlying.objects.get(symbol="USD")
    HouseRate.unscoped.create(participant=demo.participants["BOREAL"], underlying=dollar, rate=5, **terms)
    HouseRate.unscoped.create(
        participant=demo.participants["HARFANG"], parameter="client_equity_rate", rate=35, **terms
    )
