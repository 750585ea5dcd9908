from datetime import date
from types import SimpleNamespace

from margin.demo.parts.instruments.market import Contracts, add_securities
from rates.calendar.service import desk_calendar
from rates.products.models import Price
from tests.desk import DAY, DECEMBER


def test_the_demos_listed_options_keep_to_rule_six(desk):
    days = list(desk_calendar().days(date(2005, 10, 11), DAY))
    demo = SimpleNamespace(days=days, today=DAY, options=SimpleNamespace(expiries=[DECEMBER] * 4))
    add_securities(demo)
    contracts = Contracts(demo)
    share, index, private = (contracts.option(symbol, "call") for symbol in ("ZABI", "LRO", "ZABI.OTC"))
    assert (share.expiry, index.expiry, private.expiry) == (date(2005, 12, 17), DECEMBER, DECEMBER)
    assert {price.value * 100 % 5 for price in Price.objects.filter(series__in=[share, index])} == {0}
