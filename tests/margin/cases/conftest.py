from datetime import date

import pytest

from margin.findings.models import Finding
from tests.desk import DAY
from tests.margin.dashboard.conftest import short_calls, signed_in  # noqa: F401

MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY = (date(2005, 10, day) for day in range(24, 29))


@pytest.fixture(autouse=True)
def today(monkeypatch):
    """Sets the day by which deadlines are judged. It starts on the Monday after the desk's day."""

    def move_to(day):
        monkeypatch.setattr("margin.limits.clock.today", lambda: day)

    move_to(MONDAY)
    return move_to


def close_of(desk, account, day=DAY, calls=10, cash="3000", premium="1.00"):
    """A day on which the account is short calls at the money.

    Article 9603 asks 3 % of $12,000, or $360, a contract. Each costs $100 to buy back. So by default the account needs
    $3,600, has $2,000, and is short by $1,600.
    """
    with desk.working():
        desk.close("USD", "1.2000", day)
        series = desk.series("call", "120", premium, day=day)
        desk.hold(account, -calls, series, day)
        desk.cash(account, cash, day)


def finding_of(kind):
    return Finding.unscoped.get(kind=kind)
