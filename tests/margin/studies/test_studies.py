from datetime import date, timedelta
from decimal import Decimal
from unittest.mock import patch

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from margin.findings.models import Finding
from margin.risk.models import Status
from margin.runs.claims import MOST_ATTEMPTS
from margin.runs.models import AccountResult, ParticipantResult, RunRequest
from margin.studies import requests, tasks, work
from margin.studies.models import AccountChange, ParticipantChange, Study
from margin.studies.requests import request_breaking_point, request_impact, request_stress
from rates.models import MarginRate, Underlying
from tabular.wording import Message
from tests.desk import DAY
from tests.margin.risk.conftest import Requests

FALL = {"currency_move": Decimal(-10)}


def test_a_fall_makes_the_client_deficient_and_costs_the_firm_its_loss(book, study):
    made = study(request_stress, **FALL)
    client, firm = made.account_changes.get(account=book.client), made.participant_changes.get()
    # At 1.08 the client's equity is gone, and it owes 3 % of 108,000.
    assert (client.gain, client.deficiency_before, client.deficiency_after) == (-12_000, 0, 3240)
    assert (client.falls_deficient, client.requirement_change) == (True, -360)
    assert (firm.excess_before, firm.inventory_gain) == (714_000, -120_000)
    assert firm.excess_after == 750_000 - 120_000 - 32_400 - 3240
    assert (firm.standing_after, firm.falls_deficient, firm.clients_falling) == ("sound", False, 1)
    assert sum(Decimal(row["after"]) for row in made.outcome["articles"]) == firm.requirement_after == 35_640


def test_a_study_touches_no_official_row(book, study):
    official = AccountResult.unscoped, ParticipantResult.unscoped, Finding.unscoped, RunRequest.unscoped
    before = [rows.count() for rows in official]
    assert study(request_stress, currency_move=Decimal(-60)).participant_changes.get().falls_deficient
    assert [rows.count() for rows in official] == before


def test_a_loss_lowers_the_threshold_of_the_concentration_charge(desk, study):
    peso = Underlying.objects.get(symbol="MXN")
    desk.close("MXN", "0.1")
    MarginRate.objects.create(underlying=peso, effective_from=DAY, rate=10)
    desk.hold(desk.account("INVENTORY", "inventory"), 15_000_000, peso)
    # 300,000 is lost. The margin of 120,000 is then 7,500 over a quarter of 450,000.
    firm = study(request_stress, moves={"mxn": Decimal(-20)}).participant_changes.get()
    assert (firm.excess_before, firm.excess_after) == (600_000, 450_000 - 120_000 - 7500)


def test_a_firms_currency_nets_across_its_accounts_before_and_after(book, study):
    book.hold(book.account("TREASURY", "inventory"), -400_000, book.usd)
    firm = study(request_stress, **FALL).participant_changes.get()
    # US$600,000 bear 3 % at 1.20, then lose 72,000 and bear 3 % at 1.08. The client owes 3,240.
    assert (firm.excess_before, firm.excess_after) == (750_000 - 21_600, 750_000 - 72_000 - 19_440 - 3240)


def test_higher_margin_rates_widen_a_scan_too(desk, study):
    maker = desk.account("MAKER", "market_maker")
    desk.hold(maker, -10, desk.series("call", "100", "20"))
    Requests(desk).assume("2")
    Requests(desk).elect(maker, "span", status=Status.APPROVED)
    change = study(request_stress, margin_rate_move=Decimal(50)).account_changes.get()
    assert (change.requirement_before, change.requirement_after) == (2400, 3600)


def test_an_account_that_cannot_be_repriced_is_left_out_and_so_is_the_firm_s_verdict(book, study):
    book.hold(book.account("MAKER", "market_maker"), -1, book.series("put", "150", "1"))
    firm = study(request_stress, currency_move=Decimal(-60)).participant_changes.get()
    assert (firm.accounts_left_out, firm.excess_after, firm.standing_after) == (1, None, "incomplete")
    assert firm.known_excess_after < 0


def test_a_replay_uses_the_stored_closes_and_names_what_has_none(book, study):
    book.close("USD", "1.00", date(2008, 9, 30))
    book.close("USD", "1.15", date(2008, 10, 30))
    book.close("EUR", "1.5")
    book.hold(book.inventory, 1, Underlying.objects.get(symbol="EUR"))
    made = study(request_stress, episode="2008-10")
    assert (made.shock["moves"], made.outcome["without_history"]) == ({"USD": "15"}, ["EUR"])
    assert made.account_changes.get(account=book.client).gain == 18_000


def test_the_smallest_move_that_exhausts_a_client(book, study):
    # 0.97 x 120,000 x (1 + move) = 108,000 at a move of -7.2165 %.
    outcome = study(request_breaking_point, account=book.client, underlying=book.usd).outcome
    assert (outcome["excess"], outcome["down"]["move"], outcome["down"]["safe_to"]) == ("8400.00", "-7.22", "-7.21")
    assert (outcome["up"]["move"], outcome["up"]["safe_to"]) == (None, "200")


def test_the_smallest_move_that_exhausts_a_participant(book, study):
    # With x = 1 + move: 750,000 + 1,200,000 (x - 1) - 36,000 x - (108,000 - 116,400 x) = 0 at x = 0.435801.
    assert study(request_breaking_point, "officer", underlying=book.usd).outcome["down"]["move"] == "-56.42"
    # With the inventory alone moving: 1,164,000 x = 450,000.
    alone = study(request_breaking_point, account=book.inventory, underlying=book.usd)
    assert alone.outcome["down"]["move"] == "-61.35"


def test_a_breaking_point_says_when_there_is_none_to_find(book, study):
    unheld = study(request_breaking_point, account=book.client, underlying=Underlying.objects.get(symbol="EUR"))
    assert "depends on EUR" in str(Message.from_json(unheld.error))
    book.cash(book.client, -118_000)
    assert study(request_breaking_point, account=book.client, underlying=book.usd).outcome.keys() == {"excess", "curve"}


@pytest.fixture
def writer(desk):
    """Short ten far calls, which need the floor: 0.75 % of 120,000. It has 100 more than that."""
    account = desk.account("WRITER")
    desk.hold(account, -10, desk.series("call", "140", "0.01"))
    desk.cash(account, 1010)
    return account


def test_the_impact_of_a_changed_parameter(writer, study):
    made = study(request_impact, parameters={"currency_floor": Decimal(1)})
    change = made.account_changes.get()
    assert (change.requirement_before, change.requirement_after, change.deficiency_after) == (900, 1200, 200)
    assert change.falls_deficient
    assert made.outcome["articles"] == [{"article": "9603", "before": "900.00", "after": "1200.00"}]
    assert made.participant_changes.get().excess_after == 749_800


def test_what_one_rulebook_has_no_rule_for_is_left_out_not_counted_as_zero(writer, study):
    made = study(request_impact, before="bourse-2004", after="bourse-2006")
    change, firm = made.account_changes.get(), made.participant_changes.get()
    assert (change.requirement_before, change.requirement_after, change.requirement_change) == (None, 900, None)
    assert (firm.accounts_left_out, firm.requirement_change, firm.excess_before) == (1, 0, None)


@pytest.mark.parametrize(
    ("ask", "asked", "cause"),
    [
        (request_stress, {}, "at least one move"),
        (request_stress, {"moves": {"XYZ": Decimal(1)}}, "XYZ"),
        (request_stress, {"episode": "2020-03"}, "no closes"),
        (request_stress, {"replay_from": DAY}, "two dates"),
        (request_impact, {"after": "bourse-2006"}, "the same"),
        (request_impact, {"parameters": {"nothing": Decimal(1)}}, "no such parameter"),
        (request_impact, {"parameters": {"currency_floor": Decimal("0.01")}}, "looks like a fraction"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(book, ask, asked, cause):
    with pytest.raises(ValidationError, match=cause):
        ask(book.user("regulator"), DAY, **asked)
    assert not Study.unscoped.exists()


def test_an_officer_studies_one_firm_and_never_sees_the_regulator_s_studies(book, study):
    book.hold(book.account("RIVAL", "inventory", book.beta), 1, book.usd)
    theirs, own = study(request_stress, participant=book.alpha, **FALL), study(request_stress, "officer", **FALL)
    officer = book.user("officer")
    assert list(Study.visible_to(officer)) == [own]
    assert [each.participant for each in own.participant_changes.all()] == [book.alpha]
    assert not AccountChange.visible_to(officer).filter(study=theirs)
    with pytest.raises(ValidationError):
        request_stress(officer, DAY, participant=book.beta, **FALL)


def test_parts_may_run_twice_and_the_sweep_finishes_what_was_lost(book, monkeypatch):
    monkeypatch.setattr(requests, "ACCOUNTS_A_CHUNK", 1)
    made = request_stress(book.user("regulator"), DAY, **FALL)
    first = made.parts.order_by("pk")[0].pk
    tasks.compute(first)
    tasks.compute(first)
    assert (AccountChange.unscoped.count(), AccountChange.visible_to(book.user("regulator")).count()) == (1, 0)

    Study.unscoped.update(progressed_at=timezone.now() - timedelta(hours=1))
    with book.working():
        tasks.sweep()
    tasks.send_remaining_work(made.pk)
    assert (ParticipantChange.unscoped.get().excess_after, made.parts.count()) == (594_360, 0)


def test_a_part_that_fails_or_keeps_killing_its_worker_fails_the_study_visibly(book, study):
    with patch.object(work, "compare", side_effect=ZeroDivisionError):
        assert study(request_stress, **FALL).status == "failed"
    made = request_stress(book.user("regulator"), DAY, **FALL)
    made.parts.update(attempts=MOST_ATTEMPTS)
    tasks.compute(made.parts.get().pk)
    made.refresh_from_db()
    assert "was lost" in str(Message.from_json(made.error))
