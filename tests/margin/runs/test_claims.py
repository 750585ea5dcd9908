"""Runs and studies share one way to claim work, and it enters the participant's scope."""

from decimal import Decimal

import pytest

from accounts.models import Account
from accounts.positions.models import Position
from margin.runs import chunks
from margin.runs.requests import request_run
from margin.studies import work
from margin.studies.requests import request_stress
from tests.desk import DAY


def run(desk):
    request_run(DAY)


def study(desk):
    request_stress(desk.user("regulator"), DAY, currency_move=Decimal(-10))


@pytest.mark.parametrize(("ask", "module", "step"), [(run, chunks, "_compute"), (study, work, "compare")])
def test_a_forgotten_filter_in_a_task_cannot_read_another_firm(desk, monkeypatch, ask, module, step):
    desk.hold(desk.account("A1"), 100, desk.usd)
    desk.hold(desk.account("B1", participant=desk.beta), 200, desk.usd)
    real, seen = getattr(module, step), {}

    def forgetful(chunk):
        numbers = [account.number for account in Account.scoped.all()]
        seen[chunk.participant_id] = numbers, [position.quantity for position in Position.scoped.all()]
        return real(chunk)

    monkeypatch.setattr(module, step, forgetful)
    with desk.working():
        ask(desk)
    assert seen == {desk.alpha.pk: (["A1"], [100]), desk.beta.pk: (["B1"], [200])}
