import pytest

from tests.desk import DAY


@pytest.fixture
def book(desk):
    """Alpha has 750,000 to spare, less 36,000 on its US$1,000,000. The client has 8,400 above its 3,600."""
    desk.inventory, desk.client = desk.account("INVENTORY", "inventory"), desk.account("CLIENT")
    desk.hold(desk.inventory, 1_000_000, desk.usd)
    desk.hold(desk.client, 100_000, desk.usd)
    desk.cash(desk.client, -108_000)
    return desk


@pytest.fixture
def study(desk):
    def study(request, role="regulator", **asked):
        with desk.working():
            made = request(desk.user(role), DAY, **asked)
        made.refresh_from_db()
        return made

    return study
