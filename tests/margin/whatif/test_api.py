import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.positions.models import Cover, Issuer
from margin.limits.models import LimitNotice
from tests.desk import DAY
from tests.securities import JANUARY, holder, product, requirement, security, series

SHORT, LONG = "USX 051216C120.00", "USX 051216C121.00"


def leg(symbol, quantity, price=None):
    return {"symbol": symbol, "quantity": quantity, "price": price}


@pytest.fixture
def ask(officer):
    def post(*legs, status=200, **scenario):
        response = officer.post("/api/v1/what-if/", {"legs": legs, **scenario}, content_type="application/json")
        assert response.status_code == status, response.text
        return response.json()

    return post


def figures(side):
    return side["requirement"], side["equity"], side["deficiency"]


def test_closing_the_long_leg_of_a_spread_raises_the_requirement(ask, spread):
    short, long = ask(account=spread.pk)["positions"]
    assert (short["change_if_closed"], long["change_if_closed"]) == ("0.00", "3000.00")
    closed = ask(account=spread.pk, close=[long["key"]])
    assert figures(closed["before"]) == ("600.00", "1600.00", "0.00")
    assert figures(closed["after"]) == ("3600.00", "1600.00", "2000.00")
    assert [line["article"] for line in closed["after"]["lines"]] == ["9603"]
    assert ask(leg(LONG, -10), account=spread.pk) == closed


def test_a_part_of_a_hedge_and_a_deposit(ask, spread):
    answer = ask(leg(LONG, -4), account=spread.pk, deposit="100")
    assert figures(answer["after"]) == (f"{6 * 60 + 4 * 360}.00", "1700.00", "100.00")


def test_nothing_is_written(ask, spread):
    with CaptureQueriesContext(connection) as queries:
        ask(leg(LONG, -4), account=spread.pk)
        ask(leg("NEW 051216C50", -1, "2"), underlyings=[{"symbol": "NEW", "price": "50"}])
    assert not [
        each["sql"] for each in queries if not each["sql"].startswith("SELECT") and "session" not in each["sql"]
    ]


def test_the_answer_is_what_a_run_finds_once_the_trades_are_made(desk, ask, spread):
    put = desk.series("put", "119", "0.55")
    answer = ask(leg(str(put), -7), leg("usd", 25_000), account=spread.pk)
    with desk.working():
        desk.hold(spread, -7, put)
        desk.hold(spread, 25_000, desk.usd)
    assert answer["after"]["requirement"] == str(requirement(spread))


def test_typed_prices_replace_the_days(ask, spread):
    assert ask(leg(SHORT, -1))["after"]["requirement"] == "360.00"
    typed = [{"symbol": "usd", "price": "1.25", "margin_rate": "4"}]
    assert ask(leg(SHORT, -1, "5.5"), underlyings=typed)["after"]["requirement"] == "500.00"
    # A series that is not listed, 100 out of the money.
    assert ask(leg("USX 060317C121", -1, "1.5"))["after"]["requirement"] == "260.00"


def test_a_share_that_is_not_on_record_for_a_client_or_a_firm(ask):
    # 100 shares at $50 need 30 %. A call written at the money needs 25 % from a client, and 15 % from a firm.
    typed = {"underlyings": [{"symbol": "NEW", "price": "50", "margin_rate": "30"}], "date": DAY}
    assert figures(ask(leg("NEW", 100), **typed)["after"]) == ("1500.00", "0.00", "1500.00")
    assert figures(ask(leg("NEW", 100), account_type="firm", **typed)["after"]) == ("1500.00", None, None)
    written = leg("NEW 051216C50", -1, "2")
    assert ask(written, **typed)["after"]["requirement"] == "1250.00"
    assert ask(written, account_type="firm", **typed)["after"]["requirement"] == "750.00"


def test_another_rulebook(ask, spread):
    # The American rules ask 20 % of the underlying's value on a share option.
    answer = ask(leg("NEW 051216C50", -1, "2"), underlyings=[{"symbol": "NEW", "price": "50"}], rulebook="us")
    assert (answer["rulebook"], answer["after"]["requirement"]) == ("us", "1000.00")


def test_a_missing_price_is_not_zero(ask, spread):
    answer = ask(leg("USX 060317C121", -1))
    assert (answer["after"]["requirement"], answer["change"], answer["payoffs"]) == (None, None, [])
    assert "no price" in answer["after"]["gaps"][0]


def test_absurd_figures_are_not_given(ask, spread):
    answer = ask(leg("USD", 10**11), underlyings=[{"symbol": "USD", "price": "99999999"}])
    assert answer["after"]["requirement"] is None


def test_a_purchase_closes_uncovered_contracts_before_covered_ones(desk, ask):
    put = desk.series("put", "120", "1.00")
    account = holder(desk, (-10, put), cash=5000)
    issuer = Issuer.objects.create(name="A bank", kind="bank", approved_on=JANUARY, capital_and_surplus=10**10)
    terms = {"kind": "guarantee", "amount": 6 * 12_000, "deposited_on": DAY, "is_accepted": True}
    Cover.unscoped.create(account=account, reference="G1", series=put, issuer=issuer, **terms)
    answer = ask(leg(str(put), 5), account=account.pk)
    assert figures(answer["before"]) == ("1440.00", "4600.00", "0.00")
    assert figures(answer["after"]) == ("0.00", "4500.00", "0.00")


def test_writing_in_a_cash_account_is_pointed_out(desk, ask, spread):
    answer = ask(leg(SHORT, -1), account=desk.account("C1", "client_cash").pk)
    assert "cash account" in answer["after"]["notes"][0]


def test_the_payoff_of_a_spread_and_of_its_short_leg(ask, spread):
    (held,) = ask(account=spread.pk)["payoffs"]
    assert (held["worst"], held["best"], held["break_evens"]) == ("-600.00", "400.00", ["1.204"])
    (naked,) = ask(leg(LONG, -10), account=spread.pk)["payoffs"]
    assert (naked["worst"], naked["best"], naked["break_evens"]) == (None, "1000.00", ["1.21"])
    assert naked["points"][-1] == {"price": "1.306", "before": "-600.00", "after": "-9600.00"}


def test_the_payoff_of_futures(desk, ask):
    index = product("IDF", security("IDX", "index", "600", "10"), 200, kind="future")
    rate = product("BAF", security("BA", "interest_rate", rate="1"), 2500, kind="future")
    legs = leg(str(series(index, "future", price="602")), 1), leg(str(series(rate, "future", price="96.5")), -2)
    on_index, on_rate = ask(*legs)["payoffs"]
    assert (on_index["worst"], on_index["best"], on_index["break_evens"]) == ("-120400.00", None, ["602"])
    assert (on_rate["price"], on_rate["worst"], on_rate["break_evens"]) == ("96.5", None, ["96.5"])


def test_headroom_counts_the_holder_at_its_own_firm_alone(desk, ask, spread):
    LimitNotice.objects.create(underlying=desk.usd, effective_from=JANUARY, limit=100)
    with desk.working():
        twin = desk.account("B1", participant=desk.beta, name=spread.client.name)
        desk.hold(twin, -80, desk.series("call", "120"))
    (effect,) = ask(leg(SHORT, -95), account=spread.pk)["limits"]
    assert (effect["before"]["headroom"], effect["after"]["headroom"], effect["verdict"]) == ("90", "-5", "refused")
    (effect,) = ask(leg(SHORT, -95))["limits"]
    assert (effect["after"]["headroom"], effect["verdict"]) == ("5", "permitted")
    ask(account=twin.pk, status=400)


def test_selling_the_shares_that_hedge_a_position_takes_headroom(desk, ask):
    share = security("ABC", close="50")
    account = holder(desk, (1000, share), (-10, series(product("ABC", share), "call", "50", "2")))
    (effect,) = ask(leg("ABC", -1000), account=account.pk)["limits"]
    assert int(effect["before"]["headroom"]) - int(effect["after"]["headroom"]) == 10


@pytest.mark.parametrize(
    ("legs", "scenario", "field", "words"),
    [
        ([leg(SHORT, "1.5")], {}, "legs.0", "whole number"),
        ([leg(SHORT, 1), leg("USX 051020C120", 1)], {}, "legs.1", "expired"),
        ([leg("USX 051216C1.20", 1, "1")], {}, "legs.0", "in cents"),
        ([leg("USX 051216F", 1)], {}, "legs.0", "no series of that kind"),
        ([leg("USD 051216C120", 1)], {}, "legs.0", "written USX"),
        ([leg("USX", 1)], {}, "legs.0", "a product"),
        ([leg("a b 051216C", 1)], {}, "legs.0", "not an option symbol"),
        ([leg(SHORT, 1, "-1")], {}, "legs.0", "negative"),
        ([leg(SHORT, 1, "1"), leg(SHORT, 1, "2")], {}, "legs.1", "another price"),
        ([leg("USD", 1, "1")], {}, "legs.0", "with the underlyings"),
        ([], {"underlyings": [{"symbol": "USD", "margin_rate": "0.03"}]}, "underlyings.0.margin_rate", "0.5"),
        ([leg("USX 051216C133", 1)], {"account": True}, "legs.0", "No series"),
        ([leg(SHORT, 1, "2")], {"account": True}, None, "start from nothing"),
        ([], {"account": True, "close": ["00000000"]}, "close", "does not hold"),
        ([], {"account": True, "date": "2005-10-24"}, "date", "no positions"),
    ],
)
def test_what_is_refused(ask, spread, legs, scenario, field, words):
    scenario = scenario | ({"account": spread.pk} if "account" in scenario else {})
    (detail,) = ask(*legs, status=400, **scenario)["error"]["details"]
    assert detail["field"] == field
    assert words in detail["message"]
