import pytest


@pytest.fixture
def spread(desk):
    """A1 has written ten calls at 120 for 1.00 ¢, and holds ten at 121 at 0.60 ¢. USD is at 1.2000 and 3 %.

    The spread needs its width less the credit, 1,000 − 400. The short calls alone need 10 × 360. Equity is 2,000 − 400.
    """
    with desk.working():
        account = desk.account("A1")
        desk.hold(account, -10, desk.series("call", "120", "1.00"))
        desk.hold(account, 10, desk.series("call", "121", "0.60"))
        desk.cash(account, 2000)
    return account


@pytest.fixture
def officer(desk, client):
    client.force_login(desk.user("officer"))
    return client
