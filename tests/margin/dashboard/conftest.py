import pytest


@pytest.fixture
def short_calls(desk):
    """Alpha's client A1 has written 5,000 calls at the money, at 1.00 ¢.

    Article 9603: 3 % of $12,000 is $360 a contract, so $1,800,000. Equity is $600,000 less $500,000 of premiums.
    The deficiency of $1,700,000 exceeds Alpha's $750,000 above its minimum by $950,000. Beta's one contract needs $360.
    """
    with desk.working():
        call = desk.series("call", "120", "1.00")
        account = desk.account("A1", name="Hélène Côté")
        desk.hold(account, -5000, call)
        desk.cash(account, "600000")
        desk.hold(desk.account("B1", "inventory", desk.beta), -1, call)
    return account


@pytest.fixture
def signed_in(desk, client):
    def as_role(role, participant=None):
        client.force_login(desk.user(role, participant))
        return client

    return as_role
