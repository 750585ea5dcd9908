from decimal import Decimal

import pytest

from margin.risk.approvals import decide, propose_assumptions, request_election
from margin.risk.in_force import rates_of
from margin.risk.models import AssumptionSet, Election, Status
from tests.desk import DAY


class Requests:
    def __init__(self, desk):
        self.desk = desk

    def elect(self, account, method, day=DAY, status=Status.APPROVED):
        election = Election(account=account, method=method, effective_from=day, reason="A hedged book")
        return self._decided(request_election(election, self.desk.user("clerk")), status)

    def assume(self, interval, day=DAY, status=Status.APPROVED, underlying=None, **rates):
        proposal = AssumptionSet(effective_from=day, reason="A notice", **(rates_of(None) | rates))
        rows = [{"underlying": underlying or self.desk.usd, "margin_interval": Decimal(interval)}]
        return self._decided(propose_assumptions(proposal, self.desk.user("clerk"), commodities=rows), status)

    def _decided(self, request, status):
        if status != Status.PENDING:
            with self.desk.working():
                decide(request, status, self.desk.user("regulator"), "Reviewed")
        return request


@pytest.fixture
def requests(desk):
    return Requests(desk)


@pytest.fixture
def maker(desk):
    """Short ten calls so deep in the money that they lose one interval on $120,000: $3,600 under the strategy rules."""
    with desk.working():
        account = desk.account("MAKER", "market_maker")
        desk.hold(account, -10, desk.series("call", "100", "20"))
    return account
