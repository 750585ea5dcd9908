from datetime import timedelta
from decimal import Decimal
from itertools import pairwise
from statistics import stdev

import pytest
from django.core import mail
from django.core.exceptions import ValidationError

from margin.findings.models import Finding
from margin.risk.approvals import decide
from margin.risk.models import Status
from margin.rulebooks.in_force import rulebook_on
from margin.runs.methods import compute
from margin.runs.models import AccountResult, ParticipantResult
from rates.calendar.days import bank_calendar
from rates.models import Close
from tests.desk import DAY
from tests.margin.risk.reference import quantlib_value
from tests.securities import holder, product, result, security, series


def interval_of(closes):
    changes = [float(after / before - 1) for before, after in pairwise(closes)]
    return max(stdev(changes[-days:]) for days in (20, 90, 260)) * 3 * 2**0.5


def findings():
    return Finding.unscoped.filter(kind="risk_method_not_eligible", closed_on=None)


@pytest.mark.parametrize("method", ["span", "tims"])
def test_an_approved_election_replaces_the_strategy_figure_in_the_firm_s_capital(desk, requests, maker, method):
    requests.assume("2")
    requests.elect(maker, method)
    assert result(maker).requirement == 2400
    assert result(maker).explanation.content["extras"]["risk"] == {"method": method, "strategy_requirement": "3600.00"}
    assert ParticipantResult.unscoped.get(participant=desk.alpha, is_current=True).inventory_requirement == 2400


@pytest.mark.parametrize("status", [Status.PENDING, Status.REFUSED, Status.WITHDRAWN])
def test_nothing_applies_without_approval(desk, requests, maker, status):
    requests.assume("2")
    requests.assume("1", status=status)
    other = desk.account("OTHER", "inventory")
    requests.elect(other, "span", status=status)
    requests.elect(maker, "span")
    with desk.working():
        desk.hold(other, -10, desk.series("call", "100"))
    assert (result(maker).requirement, result(other).requirement) == (2400, 3600)


def test_nothing_applies_before_its_date(requests, maker):
    requests.assume("2")
    requests.elect(maker, "span")
    requests.assume("1", DAY + timedelta(1))
    requests.elect(maker, "strategy", DAY + timedelta(1))
    assert result(maker).requirement == 2400


def test_an_approval_recomputes_and_the_earlier_figure_can_still_be_reproduced(requests, maker):
    requests.assume("2")
    requests.elect(maker, "span")
    earlier = result(maker).explanation
    requests.assume("2.5")
    assert result(maker).requirement == 3000
    [again] = compute([earlier.inputs()], earlier.content["settings"], rulebook_on(DAY), DAY)
    assert [line.to_json() for line in again.result.lines] == earlier.content["lines"]
    requests.elect(maker, "strategy")
    assert result(maker).requirement == 3600


def test_the_range_is_the_unrounded_interval_of_the_closes_and_follows_their_correction(desk, requests, maker):
    closes = [Decimal("1.2") + Decimal(back * 7 % 11) / 2000 for back in range(260, -1, -1)]
    Close.objects.bulk_create(
        Close(underlying=desk.usd, date=bank_calendar().add(DAY, place - 260), value=close)
        for place, close in enumerate(closes[:-1])
    )
    requests.elect(maker, "tims")
    assert float(result(maker).requirement) == pytest.approx(120_000 * interval_of(closes), abs=0.005)

    closes[-6] = Decimal("1.22")
    with desk.working():
        desk.close("USD", closes[-6], bank_calendar().add(DAY, -5))
    assert float(result(maker).requirement) == pytest.approx(120_000 * interval_of(closes), abs=0.005)


def test_without_an_interval_the_account_is_incomplete(requests, maker):
    requests.elect(maker, "span")
    assert (result(maker).is_complete, result(maker).requirement) == (False, None)


def test_an_account_that_is_not_eligible_falls_back_with_a_finding_that_closes(desk, requests, maker):
    requests.assume("2")
    requests.elect(maker, "span")
    with desk.working():
        dollars = desk.hold(maker, -1000, desk.usd)
    assert result(maker).requirement == 3600 + 36
    assert (findings().get().account, findings().get().article) == (maker, "9002")
    with desk.working():
        dollars.delete()
    assert (result(maker).requirement, findings().count()) == (2400, 0)


def test_an_election_leaves_other_accounts_results_alone(desk, requests, maker):
    with desk.working():
        rival = desk.account("MAKER", "market_maker", desk.beta)
        desk.hold(rival, -10, desk.series("call", "100"))
    requests.assume("2")
    requests.elect(maker, "span")
    assert AccountResult.unscoped.get(account=rival).requirement == 3600


def test_requests_that_make_no_sense_are_refused(desk, requests, maker):
    with pytest.raises(ValidationError, match="own accounts"):
        requests.elect(desk.account("CLIENT"), "span")
    with pytest.raises(ValidationError, match="already uses"):
        requests.elect(maker, "strategy")
    pending = requests.elect(maker, "span", status=Status.PENDING)
    with pytest.raises(ValidationError, match="awaiting approval"):
        requests.elect(maker, "tims")
    with pytest.raises(ValidationError, match="reason for the refusal"):
        decide(pending, Status.REFUSED, desk.user("regulator"), " ")
    decide(pending, Status.REFUSED, desk.user("regulator"), "Too soon")
    with pytest.raises(ValidationError, match="already been decided"):
        decide(pending, Status.APPROVED, desk.user("regulator"))


def test_the_regulator_hears_of_a_request_and_the_firm_of_the_decision(desk, requests, maker):
    for role, firm in ("regulator", None), ("officer", desk.alpha), ("officer", desk.beta):
        desk.user(role, firm)
    with desk.working():
        requests.elect(maker, "span", status=Status.REFUSED)
    assert sorted((each.to[0], each.subject.split(":")[0]) for each in mail.outbox if "MAKER" in each.subject) == [
        ("clerk@example.org", "Refused"),
        ("officer-alpha@example.org", "Refused"),
        ("regulator@example.org", "Awaiting approval"),
    ]


@pytest.mark.parametrize(("price", "expected"), [("604", 2 * 200 * 604 / 20), ("-40", 2 * 200 * 40 / 20)])
def test_a_future_on_the_desk_costs_one_interval(desk, requests, price, expected):
    index = security("IDX", "index", "600", "8")
    account = holder(
        desk, (2, series(product("SXF", index, 200, kind="future"), "future", price=price)), type="inventory"
    )
    requests.assume("5", underlying=index)
    requests.elect(account, "span")
    assert result(account).requirement == expected


def test_a_volatility_entered_with_the_price_is_used(desk, requests):
    call = desk.series("call", "120", "1.50")
    call.prices.update(volatility=9)
    account = holder(desk, (-1, call), type="inventory")
    requests.assume("2")
    requests.elect(account, "tims")
    expected = 10_000 * (quantlib_value(True, 1.224, 1.2, 56, 0.09) - quantlib_value(True, 1.2, 1.2, 56, 0.09))
    assert float(result(account).requirement) == pytest.approx(expected, abs=0.005)
