from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from accounts.positions.models import Position
from margin.limits.models import LimitNotice
from margin.limits.pretrade.service import check_order, order_day
from margin.runs.requests import request_run
from rates.models import Underlying
from rates.products.models import Product
from rates.securities.models import Bond
from tests.desk import DAY
from tests.margin.limits.scenarios import MONDAY, THURSDAY, TUESDAY, calls, grant, group, request
from tests.securities import security


def check(desk, account, quantity, kind="call", day=MONDAY):
    answer = check_order(account, desk.series(kind, "120"), quantity, day, day)
    return answer.verdict, [(effect.after.standing.side, effect.after.headroom) for effect in answer.effects]


@pytest.mark.parametrize(
    ("held", "quantity", "kind", "verdict", "headroom"),
    [
        (74_000, 1_000, "call", "permitted", [("bullish", 0)]),
        (74_000, 1_001, "call", "refused", [("bullish", -1)]),
        (74_000, -1_001, "put", "refused", [("bullish", -1)]),
        (80_000, 1_000, "put", "permitted", [("bearish", 74_000)]),
        (80_000, -1_000, "call", "permitted", [("bullish", -4_000)]),
        (10, -75_011, "call", "refused", [("bullish", 75_000), ("bearish", -1)]),
    ],
)
def test_only_an_opening_order_beyond_the_limit_is_refused(desk, held, quantity, kind, verdict, headroom):
    assert check(desk, calls(desk, "A1", held), quantity, kind) == (verdict, headroom)
    assert Position.unscoped.count() == 1


def test_the_group_and_its_exemption_count(desk):
    holder, empty = calls(desk, "A1", 75_000), desk.account("A2")
    group("Family", holder, empty, participant=desk.alpha)
    assert check(desk, empty, 1)[0] == "refused"
    grant(desk, request(desk, holder), effective_from=MONDAY)
    assert check(desk, empty, 1) == ("permitted", [("bullish", 14_999)])


def test_an_order_that_the_underlying_hedges_takes_no_headroom(desk):
    account = calls(desk, "A1", -75_000)
    desk.hold(account, 1_000_000, desk.usd)
    assert check(desk, account, -100) == ("permitted", [("bearish", 0)])
    # A put completes a conversion, which counts as one contract.
    assert check(desk, account, 100, "put") == ("permitted", [("bearish", 100)])


def test_the_firm_too_must_stay_within_when_it_has_an_interest(desk):
    desk.hold(desk.account("INV", "inventory"), 75_000, desk.series("call", "120"))
    account = desk.account("A1")
    account.participant_has_interest = account.is_correction = True
    account.save()
    assert check(desk, account, 1) == ("refused", [("bullish", 74_999), ("bullish", -1)])


def test_the_limit_and_the_contracts_are_those_of_the_orders_day(desk):
    account = calls(desk, "A1", 100)
    desk.hold(account, 70_000, desk.series("call", "120", expiry=DAY))
    LimitNotice.objects.create(underlying=desk.usd, effective_from=TUESDAY, limit=100)
    assert check(desk, account, 1) == ("permitted", [("bullish", 74_899)])
    assert "will be allowed only 100" in str(
        check_order(account, desk.series("call", "120"), 1, MONDAY, MONDAY).warnings[0]
    )
    assert check(desk, account, 1, day=TUESDAY)[0] == "refused"


def test_the_margin_added_takes_offsets_into_account(desk):
    account, short = desk.account("A1"), desk.series("call", "120", "1.00")
    desk.hold(account, -1, short)
    desk.cash(account, 500)
    # At the money, each short call needs 3 % of $12,000. Equity is $500 less the call's $100.
    margin = check_order(account, short, -1, MONDAY, MONDAY).margin
    assert (margin.before, margin.after, margin.added, margin.deficiency) == (360, 720, 360, 320)
    # A spread that can lose $100 needs that, less the $40 of net premium that equity already bears.
    assert check_order(account, desk.series("call", "121", "0.60"), 1, MONDAY, MONDAY).margin.added == Decimal(60 - 360)
    assert check_order(account, short, 1, MONDAY, MONDAY).margin.after == 0


def test_without_a_price_the_margin_is_unknown_and_the_limit_still_checked(desk):
    answer = check_order(calls(desk, "A1", 1), desk.series("put", "120"), -1, THURSDAY, THURSDAY)
    assert (answer.verdict, answer.margin.added) == ("permitted", None)
    assert answer.margin.gaps
    assert "out of date" in str(answer.warnings[0])


def test_nothing_is_said_without_positions_or_of_an_expired_series(desk):
    account = desk.account("A1")
    with pytest.raises(ValidationError, match="no positions"):
        check(desk, account, 1)
    with pytest.raises(ValidationError, match="expired"):
        check(desk, account, 1, day=date(2005, 12, 19))


def test_the_usual_day_of_an_order(desk):
    calls(desk, "A1", 1)
    assert [order_day(desk.alpha.pk, today) for today in (DAY, MONDAY, THURSDAY)] == [DAY, MONDAY, MONDAY]


def test_the_page_offers_the_immediate_report_after_a_refusal(desk, client):
    calls(desk, "A1", 75_000), calls(desk, "B1", 1, participant=desk.beta)
    client.force_login(desk.user("officer"))
    order = {"account": "a1", "action": "buy", "contracts": 1, "series": "usx 051216c120"}
    response = client.get("/before-a-trade/", order)
    assert "may not be taken" in response.text
    assert "This answer is for Oct 24, 2005, not for today." in response.text
    form = client.get(response.context["links"][0].url).context["form"]
    assert [form[name].value() for name in ("client", "on_future", "contracts")] == ["C-A1", False, "75001"]
    assert "no account with this number" in client.get("/before-a-trade/", order | {"account": "B1"}).text
    assert "No series, share or bond has" in client.get("/before-a-trade/", order | {"series": "USX"}).text


def test_the_api_refuses_another_firms_account(desk, client):
    other = calls(desk, "B1", 1, participant=desk.beta)
    client.force_login(desk.user("officer"))
    order = {"account": other.pk, "series": desk.series("call", "120").pk, "quantity": 1}
    assert client.post("/api/v1/order-checks/", order, "application/json").status_code == 400


def test_the_api_takes_an_account_number_and_a_symbol(desk, client):
    calls(desk, "A1", 75_000), calls(desk, "B1", 1, participant=desk.beta)
    client.force_login(desk.user("officer"))

    def ask(**changes):
        order = {"account_number": "A1", "symbol": "USX   051216C00120000", "quantity": 1} | changes
        return client.post("/api/v1/order-checks/", order, "application/json")

    assert ask().json()["verdict"] == "refused"
    wrong = ask(account_number="B1", participant=desk.beta.pk), ask(account_number="B1"), ask(symbol="USX 059999C1")
    assert [response.status_code for response in wrong] == [400, 400, 400]


def test_an_index_option_cannot_be_traded_on_its_expiry_day(desk):
    index = Underlying.objects.create(symbol="IDX", asset_class="index", name_en="Index")
    Product.objects.create(symbol="IDX", underlying=index, unit=100)
    account, series = calls(desk, "A1", 1), desk.series("call", "600", expiry=date(2005, 11, 18), product="IDX")
    assert check_order(account, series, 1, date(2005, 11, 17), MONDAY).verdict == "permitted"
    with pytest.raises(ValidationError, match="ended on Nov 17, 2005"):
        check_order(account, series, 1, date(2005, 11, 18), MONDAY)


def decide(account, traded, quantity):
    answer = check_order(account, traded, quantity, MONDAY, MONDAY)
    return answer.decision, [str(reason) for reason in answer.reasons]


def test_an_order_within_the_limit_is_refused_if_the_client_cannot_margin_it(desk):
    """Each short call needs $360. Equity is $820 less the first call's $100."""
    account, short = desk.account("A1"), desk.series("call", "120", "1.00")
    desk.hold(account, -1, short)
    desk.cash(account, 820)
    assert decide(account, short, -1) == ("permitted", [])
    assert decide(account, short, -2) == ("refused", ["The account would be short of margin by $360.00."])


def test_an_account_that_is_short_of_margin_may_reduce(desk):
    account, short = desk.account("A1"), desk.series("call", "120", "1.00")
    desk.hold(account, -10, short)
    desk.cash(account, 0)
    assert decide(account, short, 1) == ("permitted", [])


def test_without_the_cash_an_order_that_adds_margin_is_not_permitted(desk):
    account, short = desk.account("A1"), desk.series("call", "120", "1.00")
    desk.hold(account, -1, short)
    assert decide(account, short, -1) == ("unknown", ["The margin after the order cannot be judged."])


def test_a_firms_order_must_leave_it_some_capital(desk):
    """The firm has $750,000 over its minimum, and each short call takes $360: 2,083 fit, and 2,084 do not."""
    account, short = desk.account("INV", "inventory"), desk.series("call", "120", "1.00")
    with desk.working():
        desk.hold(account, -1, short)
        request_run(DAY)
    assert decide(account, short, -2082) == ("permitted", [])
    assert decide(account, short, -2083) == ("refused", ["The firm's excess capital would fall to $-240.00."])


def test_orders_in_shares_and_bonds(desk, client):
    """A share at $50 needs 50 %. A Canada bond of more than eleven years needs 4 % of its value."""
    security("XYZ", close="50")
    Bond.objects.create(underlying=security("CAN30", "bond", close="110"), maturity=date(2030, 6, 1), is_canada=True)
    account = desk.account("A1")
    desk.hold(account, 1, desk.series("call", "120", "1.00"))
    desk.cash(account, 4400)
    client.force_login(desk.user("officer"))

    def ask(symbol, quantity):
        order = {"account_number": "A1", "symbol": symbol, "quantity": quantity}
        answer = client.post("/api/v1/order-checks/", order, "application/json").json()
        return answer["decision"], answer["verdict"], answer["margin"]["added"]

    assert ask("xyz", 176) == ("permitted", "permitted", "4400.00")
    assert ask("XYZ", 177) == ("refused", "permitted", "4425.00")
    assert ask("CAN30", 100_000) == ("permitted", "permitted", "4400.00")
    page = client.get("/before-a-trade/", {"account": "A1", "action": "buy", "contracts": 177, "series": "XYZ"})
    assert "may not be taken" in page.text
    assert "short of margin by $25.00" in page.text


def test_selling_a_hedge_may_not_put_its_holder_over_the_limit(desk):
    account = calls(desk, "A1", -75_100)
    desk.hold(account, 1_000_000, desk.usd)
    decision, reasons = decide(account, desk.usd, -10_000)
    assert decision == "refused"
    assert "would be over the position limit" in reasons[0]


def test_a_cash_account_neither_borrows_nor_sells_short(desk):
    share, account = security("XYZ", close="50"), desk.account("C1", "client_cash")
    desk.hold(account, 100, share)
    desk.cash(account, 1000)
    assert [decide(account, share, quantity) for quantity in (20, 21, -100, -101)] == [
        ("permitted", []),
        ("refused", ["A cash or registered account may not borrow, and would owe $50.00."]),
        ("permitted", []),
        ("refused", ["A short position needs a margin account."]),
    ]
