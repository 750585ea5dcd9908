"""USD is at 1.2000 and 3 % on Friday, so one contract has U = 12,000 and N = 360."""

from decimal import Decimal

from accounts.positions.models import Cover, Issuer
from accounts.positions.snapshots import open_snapshot
from margin.changes.inputs import differences
from margin.rulebooks.models import ParameterValue, SpecialRequirement
from margin.runs.models import AccountResult, Run
from margin.runs.requests import request_run
from rates.models import Close, MarginRate
from rates.products.models import ExchangeMargin
from tests.margin.changes.days import FRIDAY, MONDAY, moved, of_account
from tests.margin.risk.conftest import Requests
from tests.securities import product, security, series


def two_days(desk, friday, monday, *, spot="1.20", type="client_margin", cash=(0, 0)):
    """Each day's positions are (quantity, kind, strike, price), with an expiry if it is not December."""
    account = desk.account("A1", type)
    with desk.working():
        desk.close("USD", spot, MONDAY)
        for day, positions, balance in zip((FRIDAY, MONDAY), (friday, monday), cash, strict=True):
            for kind in ("positions", "cash"):
                open_snapshot(account.participant_id, day, kind, None)
            for quantity, *terms in positions:
                desk.hold(account, quantity, desk.series(*terms, day=day), day)
            if balance:
                desk.cash(account, balance, day)
            request_run(day, account.participant_id)
    return account


def test_each_part_is_what_its_step_moves(writer):
    change = of_account(writer)
    assert (change.before, change.after) == ((3600, 0), (6000, 4500))
    assert moved(change) == {"prices": 150, "rates": 1250, "positions": 1000}
    assert moved(change, "deficiency") == {"prices": 4250, "rates": 1250, "positions": 1000, "cash": -2000}
    assert not change.notes


def test_the_inputs_that_changed_are_listed(writer):
    assert [tuple(each) for each in differences(*of_account(writer).sides)] == [
        ("prices", "USD", "1.20", "1.25"),
        ("prices", "Call USD 120.00\xa0¢, Dec 16, 2005", "1.00\xa0¢", "5.50\xa0¢"),
        ("rates", "Margin rate of USD", "3.00%", "4.00%"),
        ("time", "Date", "Oct 21, 2005", "Oct 24, 2005"),
        ("positions", "Call USD 120.00\xa0¢, Dec 16, 2005", "−10", "−12"),
        ("cash", "Cash", "$5,000.00", "$8,100.00"),
    ]


def test_a_correction_is_a_change_of_its_own_and_leaves_the_old_one_as_it_was(desk, writer):
    old = of_account(writer)
    with desk.working():
        desk.close("USD", "1.22", MONDAY)
    correction = Run.unscoped.filter(date=MONDAY).latest("pk")
    assert moved(of_account(writer, later=correction.pk)) == {"prices": 12 * Decimal("0.04") * -300}
    assert of_account(writer, old.period.earlier.pk, old.period.later.pk).parts == old.parts
    assert moved(of_account(writer))["prices"] == 60


def test_an_amended_parameter_and_a_special_requirement_are_rules(desk):
    # Far out of the money, a call needs the floor: 0.75 % of 12,000, and then 1 %.
    rules = {"rulebook": "bourse-2006", "effective_from": MONDAY}
    ParameterValue.objects.create(parameter="currency_floor", value=1, **rules)
    SpecialRequirement.unscoped.create(reference="D-1", underlying=desk.usd, effective_from=MONDAY, per_contract=7)
    held = [(-10, "call", "130", "0.05")]
    change = of_account(two_days(desk, held, held))
    assert moved(change) == {"rules": 10 * (120 - 90) + 70}
    listed = [(each.before, each.after) for each in differences(*change.sides) if each.part == "rules"]
    assert listed == [("0.75%", "1.00%"), ("—", "D-1")]


def test_an_option_that_expires_is_time_and_what_it_pays_is_not_cash(desk):
    # The long call at 119 pays what it was worth in the money, 100 a contract, and loses its time value, 5.
    short = (-10, "call", "120", "1.00")
    account = two_days(desk, [short, (10, "call", "119", "1.05", FRIDAY)], [short], cash=(1000, 2000))
    change = of_account(account)
    assert moved(change) == {"time": -1050}
    assert moved(change, "deficiency") == {"time": -1000}


def test_a_rolled_hedge_is_never_measured_as_a_naked_short(desk):
    # The spread needs its width, 100 a contract at 121 and 200 at 122, wherever the dollar goes.
    friday = [(-10, "call", "120", "1.00"), (10, "call", "121", "0.60")]
    monday = [(-10, "call", "120", "5.20"), (10, "call", "122", "3.40")]
    change = of_account(two_days(desk, friday, monday, spot="1.25"))
    # What the spread needs is its width less the credit, which equity carries. The old hedge keeps its time value.
    friday_needs, hedge_moved, monday_needs = 1000 - 400, 1000 - (5200 - 4600), 2000 - (5200 - 3400)
    assert moved(change) == {"prices": hedge_moved - friday_needs, "positions": monday_needs - hedge_moved}
    assert "call" in str(*change.notes)


def test_an_account_that_opens_or_closes_moves_by_its_positions(desk):
    account = two_days(desk, [], [(-10, "call", "120", "1.00")], cash=(0, 2000))
    change = of_account(account)
    assert (change.before, moved(change)) == ((0, 0), {"positions": 3600})
    assert moved(change, "deficiency") == {"positions": 3600, "cash": -1000}


def test_an_account_that_is_emptied(desk):
    account = two_days(desk, [(-10, "call", "120", "1.00")], [], spot="1.25", type="inventory")
    change = of_account(account)
    assert (change.after, moved(change)) == ((0, None), {"positions": -3600})


def test_lodging_a_cover_is_positions_and_not_cash(desk):
    issuer = Issuer.objects.create(name="A bank", kind="bank", approved_on=FRIDAY, capital_and_surplus=10**10)
    held = [(-10, "put", "120", "1.00")]
    account = two_days(desk, held, held)
    with desk.working():
        Cover.unscoped.create(
            account=account,
            reference="G1",
            kind="guarantee",
            series=desk.series("put", "120"),
            issuer=issuer,
            amount=120_000,
            deposited_on=MONDAY,
            is_accepted=True,
        )
    assert moved(of_account(account), "deficiency") == {"positions": -4600}


def test_a_share_priced_in_another_currency_moves_with_it(desk):
    share, account = security("US1", close="50", rate="50", currency=desk.usd), desk.account("A1")
    with desk.working():
        desk.close("USD", "1.25", MONDAY)
        Close.objects.create(underlying=share, date=MONDAY, value=50)
        for day in (FRIDAY, MONDAY):
            desk.hold(account, 100, share, day)
    change = of_account(account)
    assert moved(change) == {"prices": 100 * 50 * Decimal("0.05") / 2}
    assert change.change.deficiency is None, "No cash was received."


def test_a_closed_future_keeps_its_basis(desk):
    index, account = security("IDX", "index", "600", "10"), desk.account("A1", "inventory")
    futures = product("IDF", index, 200, kind="future")
    december = series(futures, "future", price="602")
    march = series(futures, "future", expiry=MONDAY.replace(year=2006))
    with desk.working():
        Close.objects.create(underlying=index, date=MONDAY, value=610)
        march.prices.create(date=MONDAY, value=615)
        desk.hold(account, 1, december)
        desk.hold(account, 1, march, MONDAY)
    assert moved(of_account(account)) == {"prices": 10 * 20, "positions": 3 * 20}


def test_an_incomplete_result_is_not_split_and_is_not_zero(desk):
    account = two_days(desk, [(-10, "call", "120", "1.00")], [(-10, "call", "120", None)])
    change = of_account(account)
    assert (change.after.requirement, change.change.requirement, change.parts) == (None, None, {})
    assert "no price" in str(*change.gaps)


def test_a_day_without_positions_is_not_an_empty_account(desk):
    with desk.working():
        account = desk.account("A1", "inventory")
        desk.hold(account, -1, desk.series("call", "120", "1.00"))
        request_run(MONDAY, desk.alpha.pk)
    change = of_account(account)
    assert (change.after.requirement, change.parts) == (None, {})
    assert "No positions" in str(*change.gaps)


def test_what_another_version_found_differently_is_not_put_down_to_an_input(writer):
    Run.unscoped.filter(date=FRIDAY).update(version="0.0.0")
    AccountResult.unscoped.filter(date=FRIDAY).update(requirement=3700)
    change = of_account(writer)
    assert moved(change) == {"prices": 150, "rates": 1250, "positions": 1000, "unsplit": -100}
    assert "another version" in str(*change.notes)


def test_a_margin_interval_is_a_rate_and_an_election_is_a_rule(desk):
    # So deep in the money, ten calls lose one interval on $120,000. The strategy rules ask 3 %.
    held, requests = [(-10, "call", "100", "20")], Requests(desk)
    account = two_days(desk, held, held, type="market_maker")
    requests.assume("2")
    requests.assume("2.5", MONDAY)
    requests.elect(account, "span", MONDAY)
    assert moved(of_account(account)) == {"rules": 3000 - 3600}
    requests.elect(account, "span", FRIDAY)
    assert moved(of_account(account)) == {"rates": 3000 - 2400}


def test_a_step_that_cannot_be_computed_leaves_the_rest_unsplit(desk):
    # The later account needs no rate for the index, which it holds through a future with the exchange's margin.
    index, account = security("IDX", "index", "600"), desk.account("A1", "inventory")
    MarginRate.objects.create(underlying=index, effective_from=FRIDAY, effective_to=FRIDAY, rate=10)
    by_rate = series(product("A", index, 200, kind="future"), "future", price="600")
    by_table = series(product("B", index, 50, kind="future"), "future")
    with desk.working():
        ExchangeMargin.objects.create(product=by_table.product, effective_from=FRIDAY, speculator=5000)
        Close.objects.create(underlying=index, date=MONDAY, value=610)
        by_table.prices.create(date=MONDAY, value=610)
        desk.hold(account, 1, by_rate)
        desk.hold(account, 1, by_table, MONDAY)
    assert moved(of_account(account)) == {"prices": 200, "unsplit": 5000 - 12_200}
