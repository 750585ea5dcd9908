"""USD is at 1.2000 and 3 %, so one contract has U = 12,000 and N = 360."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from unittest.mock import patch

import pytest
from django.core import mail
from django.utils import timezone

from accounts.models import CapitalFigure
from accounts.positions.snapshots import new_version
from margin.findings.models import Finding
from margin.rulebooks.models import ParameterValue, SpecialRequirement
from margin.rules.engine import calculate
from margin.runs import chunks, planning, publishing, tasks
from margin.runs.capital import standing
from margin.runs.models import AccountResult, ParticipantResult, Run, RunRequest
from margin.runs.models.results import as_left_by
from margin.runs.requests import request_run
from rates.models import Close
from rates.products.models import Price
from tabular.wording import Message
from tests.desk import DAY

MONDAY = date(2005, 10, 24)


def capital(participant, day=DAY):
    return ParticipantResult.unscoped.get(participant=participant, date=day, is_current=True)


def result(account, day=DAY):
    return AccountResult.unscoped.get(account=account, date=day, is_current=True)


def open_kinds():
    return sorted(Finding.unscoped.filter(closed_on=None, participant__isnull=False).values_list("kind", flat=True))


def gaps(row):
    return " ".join(str(Message.from_json(gap)) for gap in row.gaps)


@pytest.fixture
def book(desk):
    """Alpha has 750,000 to spare. A client needs 3,600 and has 1,000 - 1,700; another is rich; inventory needs 720."""
    with desk.working():
        desk.call = desk.series("call", "120", "1.70")
        desk.poor, desk.rich = desk.account("POOR"), desk.account("RICH")
        desk.inventory = desk.account("INV", "inventory")
        desk.written = desk.hold(desk.poor, -10, desk.call)
        desk.cash(desk.poor, 1000)
        desk.cash(desk.rich, 500_000)
        desk.hold(desk.inventory, -2, desk.call)
    return desk


def set_written(desk, quantity):
    with desk.working():
        desk.written.quantity = quantity
        desk.written.save()


def test_a_clients_deficiency_is_charged_to_capital_and_no_surplus_covers_it(book):
    poor = result(book.poor)
    assert (poor.requirement, poor.equity, poor.deficiency) == (3600, -700, 4300)
    alpha = capital(book.alpha)
    assert (alpha.inventory_requirement, alpha.client_deficiencies, alpha.excess) == (720, 4300, 744_980)
    assert open_kinds() == ["client_deficiency"]


@pytest.mark.parametrize("type", ["market_maker", "permit_holder", "sponsor"])
def test_every_account_of_the_firms_kind_is_charged_to_capital(book, type):
    with book.working():
        book.hold(book.account("OTHER", type, name="Its holder"), -1, book.call)
    alpha = capital(book.alpha)
    assert (alpha.inventory_requirement, alpha.client_deficiencies) == (720 + 360, 4300)


def test_a_capital_deficiency_is_flagged_mailed_once_and_closes_by_itself(book):
    book.user("regulator")
    for _ in range(2):
        set_written(book, -2000)  # 2,000 × (360 + 170) − 1,000 = 1,059,000
    assert Finding.unscoped.get(kind="capital_deficiency").amount == 1_059_000 + 720 - 750_000
    assert [letter.subject for letter in mail.outbox] == ["Capital deficiency: Alpha Securities"]
    set_written(book, -1)
    assert open_kinds() == ["restatement"]


@pytest.mark.parametrize(
    ("excess", "expected"),
    [
        ("-0.01", "deficient"),
        ("0", "early_warning_2"),
        ("199.99", "early_warning_2"),
        ("200", "early_warning_1"),
        ("499.99", "early_warning_1"),
        ("500", "sound"),
    ],
)
def test_early_warnings_are_under_five_and_two_per_cent(book, excess, expected):
    assert standing(Decimal(excess), Decimal(10_000), Run.unscoped.first().rules()) == expected


def test_new_capital_figures_move_the_standing_without_computing_an_account(book):
    with book.working():
        CapitalFigure.unscoped.create(
            participant=book.alpha,
            date=DAY,
            net_allowable_assets=358_020,
            minimum_capital=250_000,
            other_margin=100_000,
        )
    assert (capital(book.alpha).excess, Run.unscoped.first().accounts_examined) == (3000, 0)
    assert open_kinds() == ["client_deficiency", "early_warning_1"]


def test_an_edit_computes_its_account_alone_and_keeps_the_earlier_figure(book):
    before = Run.unscoped.first()
    set_written(book, -20)
    after = Run.unscoped.first()
    assert (after.accounts_examined, after.accounts_computed) == (1, 1)
    results = AccountResult.unscoped.filter(account=book.poor)
    assert [as_left_by(results, run).get().requirement for run in (before, after)] == [3600, 7200]


def test_an_unchanged_book_stores_nothing_more(book):
    with book.working():
        request_run(DAY, book.alpha.pk)
    assert Run.unscoped.first().accounts_examined == 3
    assert (AccountResult.unscoped.count(), ParticipantResult.unscoped.count()) == (3, 1)


def test_a_figure_is_reproduced_after_its_prices_are_corrected(book):
    old = result(book.poor)
    with book.working():
        book.close("USD", "1.25")
        book.series("call", "120", "5.50")
    assert result(book.poor).requirement == 3750
    [again] = calculate([old.explanation.inputs()], old.run.rules(), old.date)
    assert (again.requirement, again.deficiency) == (3600, 4300)
    assert [line["article"] for line in old.explanation.content["lines"]] == ["9603"]


@pytest.mark.parametrize("missing", [Price, Close])
def test_a_missing_price_makes_its_holders_and_their_participant_incomplete(book, missing):
    with book.working():
        missing.objects.get().delete()
    assert (result(book.poor).requirement, result(book.poor).deficiency) == (None, None)
    assert result(book.rich).is_complete
    assert (capital(book.alpha).excess, capital(book.alpha).standing) == (None, "incomplete")
    assert open_kinds() == ["client_deficiency", "incomplete_capital"]


def test_yesterdays_prices_are_not_todays(book):
    with book.working():
        book.hold(book.inventory, -2, book.call, MONDAY)
    assert not result(book.inventory, MONDAY).is_complete


def test_cash_that_was_not_sent_is_not_zero(desk):
    account = desk.account("A")
    with desk.working():
        desk.hold(account, -1, desk.series("call", "120", "1.70"))
    row = result(account)
    assert (row.requirement, row.equity, row.deficiency) == (360, None, None)
    assert "No cash balances" in gaps(row)


def test_a_deficiency_on_the_known_part_is_flagged_though_the_rest_is_missing(book):
    with book.working():
        book.hold(book.rich, 1, book.series("put", "118"))
    set_written(book, -2000)
    alpha = capital(book.alpha)
    assert (alpha.standing, alpha.excess, alpha.excess_at_most) == ("deficient", None, -309_720)


def test_a_new_snapshot_drops_the_accounts_that_it_does_not_hold(book):
    with book.working():
        new_version(book.alpha.pk, DAY, "positions", None)
    assert not AccountResult.unscoped.filter(account=book.inventory, is_current=True).exists()
    assert capital(book.alpha).excess == 750_000
    assert open_kinds() == []


def test_a_short_option_in_a_cash_account_is_a_finding(desk):
    account = desk.account("A", "client_cash")
    with desk.working():
        desk.cash(account, 10_000)
        desk.hold(account, -1, desk.series("call", "120", "1.70"))
    assert Finding.unscoped.get(account=account).article == "9601 b)"


def test_a_parameter_applies_from_its_date(desk):
    account = desk.account("A")
    with desk.working():
        desk.close("USD", "1.2000", MONDAY)
        for day in (DAY, MONDAY):
            desk.hold(account, -1, desk.series("call", "128", "0.05", day=day), day)
        ParameterValue.objects.create(
            rulebook="bourse-2006", parameter="currency_floor", effective_from=MONDAY, value=1
        )
    assert [result(account, day).requirement for day in (DAY, MONDAY)] == [90, 120]


def test_special_requirements_reach_their_series_class_or_account(book):
    with book.working():
        add = SpecialRequirement.unscoped.create
        add(reference="series", effective_from=DAY, series=book.call, holders="firm", per_contract=7)
        add(reference="class", effective_from=DAY, underlying=book.usd, side="long", rate=50)
        add(reference="account", effective_from=DAY, account=book.poor, rate=1)
        add(
            reference="over",
            effective_from=date(2005, 1, 3),
            effective_until=date(2005, 10, 20),
            series=book.call,
            amount=9,
        )
    assert (result(book.poor).requirement, result(book.inventory).requirement) == (3600 + 1200, 720 + 14)


@pytest.mark.parametrize(("days_left", "added"), [(1, 70), (0, 70), (-1, 0)])
def test_a_special_requirement_still_applies_on_its_last_day(book, days_left, added):
    with book.working():
        SpecialRequirement.unscoped.create(
            reference="ending",
            effective_from=date(2005, 1, 3),
            effective_until=DAY + timedelta(days_left),
            series=book.call,
            per_contract=7,
        )
    assert result(book.poor).requirement == 3600 + added


def evening_of(day):
    # 23:30 UTC is 19:30 in Montréal.
    return patch("django.utils.timezone.now", return_value=datetime(day.year, day.month, day.day, 23, 30, tzinfo=UTC))


def test_the_evening_run_happens_once_and_names_who_sent_nothing(book):
    for _ in range(2):
        with evening_of(DAY), book.working():
            tasks.run_the_evening()
    assert RunRequest.unscoped.filter(cause="evening").count() == 1
    assert "No positions have been received" in gaps(capital(book.beta))
    assert capital(book.beta).excess is None


def test_there_is_no_evening_run_on_a_holiday(desk):
    with evening_of(date(2005, 10, 10)), desk.working():
        tasks.run_the_evening()
    assert not Run.unscoped.exists()


def test_a_run_is_hidden_until_it_ends_and_repeated_tasks_do_no_harm(book):
    book.written.quantity = -20
    book.written.save()
    run = planning.start_run(DAY)
    assert planning.start_run(DAY) is None
    assert publishing.publish_if_ready(run.pk) is None
    chunk = run.chunks.get()
    assert [chunks.compute_chunk(chunk.pk) for _ in range(2)] == [run.pk, None]
    visible = AccountResult.visible_to(book.user("regulator")).filter(account=book.poor)
    assert [row.requirement for row in visible.all()] == [3600]
    assert [publishing.publish_if_ready(run.pk) for _ in range(2)] == [run, None]
    assert visible.get(is_current=True).requirement == 7200


def test_the_sweep_finishes_a_run_whose_tasks_were_lost(book):
    book.written.quantity = -20
    book.written.save()
    planning.start_run(DAY)
    Run.unscoped.update(started_at=timezone.now() - timedelta(minutes=5))
    with book.working():
        tasks.sweep()
    assert result(book.poor).requirement == 7200


def test_a_chunk_that_fails_is_incomplete_and_the_next_run_mends_it(book):
    with patch("margin.runs.methods.calculate", side_effect=RuntimeError("broken")):
        set_written(book, -20)
    assert "broken" in Run.unscoped.first().error
    assert (result(book.poor).is_complete, capital(book.alpha).excess) == (False, None)
    with book.working():
        request_run(DAY)
    assert result(book.poor).requirement == 7200


def test_a_failed_run_shows_nothing_and_its_work_is_taken_up(book):
    with patch("margin.runs.publishing.raise_findings", side_effect=RuntimeError("broken")):
        set_written(book, -20)
    assert (Run.unscoped.first().status, result(book.poor).requirement) == ("failed", 3600)
    with book.working():
        book.cash(book.rich, 1)
    assert result(book.poor).requirement == 7200


def sweep_later(book):
    Run.unscoped.update(finished_at=timezone.now() - timedelta(minutes=6))
    with book.working():
        tasks.sweep()


def test_a_failed_run_is_tried_again_after_a_pause(book):
    with patch("margin.runs.publishing.raise_findings", side_effect=RuntimeError("broken")):
        set_written(book, -20)
    with book.working():
        tasks.sweep()
    assert result(book.poor).requirement == 3600
    sweep_later(book)
    assert (Run.unscoped.first().status, result(book.poor).requirement) == ("done", 7200)


def test_a_run_that_always_fails_is_tried_three_times(book):
    with patch("margin.runs.publishing.raise_findings", side_effect=RuntimeError("broken")):
        set_written(book, -20)
        for _ in range(4):
            sweep_later(book)
    assert Run.unscoped.filter(status="failed").count() == 3


def test_a_snapshot_replaced_in_mid_run_shows_no_mixture(book):
    book.written.quantity = -2000
    book.written.save()
    run = planning.start_run(DAY)
    chunks.compute_chunk(run.chunks.get().pk)
    new_version(book.alpha.pk, DAY, "positions", None)
    with book.working():
        tasks.finish(run.pk)
    assert capital(book.alpha).excess == 750_000
    assert not Finding.unscoped.filter(kind="capital_deficiency").exists()
