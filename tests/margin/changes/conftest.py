import pytest

from rates.models import MarginRate
from tests.margin.changes.days import MONDAY


@pytest.fixture
def writer(desk):
    """Client A1 has written calls at 120. From Friday to Monday, everything changes but the rules.

    |                     | Requirement (9603)             | Equity                 | Deficiency |
    | Friday              | 10 × 3 % × 12,000 = 3,600      | 5,000 − 1,000 = 4,000  | 0          |
    | USD 1.25, call 5.50 | 10 × 3 % × 12,500 = 3,750      | 5,000 − 5,500 = −500   | 4,250      |
    | Rate 4 %            | 10 × 4 % × 12,500 = 5,000      | −500                   | 5,500      |
    | Two more written    | 12 × 500 = 6,000               | −500                   | 6,500      |
    | 2,000 deposited     | 6,000                          | 8,100 − 6,600 = 1,500  | 4,500      |
    """
    with desk.working():
        account = desk.account("A1")
        desk.call = desk.series("call", "120", "1.00")
        desk.hold(account, -10, desk.call)
        desk.cash(account, 5000)
    with desk.working():
        desk.close("USD", "1.25", MONDAY)
        MarginRate.objects.create(underlying=desk.usd, effective_from=MONDAY, rate=4)
        desk.hold(account, -12, desk.series("call", "120", "5.50", day=MONDAY), MONDAY)
        desk.cash(account, 8100, MONDAY)
    return account
