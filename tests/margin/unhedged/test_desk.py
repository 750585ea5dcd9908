"""Article 7210 from a participant's rows to its capital and its pages."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from margin.findings.models import Finding
from margin.rulebooks.models import RulebookPeriod
from margin.runs.models import ParticipantResult
from margin.runs.reproduction import reproduce
from rates.calendar.models import Holiday
from rates.models import GroupMembership, GroupTable, Underlying
from rates.products.models import ExchangeMargin, Price, Product, Series
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY
from tests.securities import holder, result, series

MILLION = 1_000_000


def due(days):
    return DAY + timedelta(days)


def margins(account):
    return {currency: Decimal(margin) for currency, margin in result(account).currency_margins.items()}


def capital(desk):
    return ParticipantResult.unscoped.get(participant=desk.alpha, date=DAY, is_current=True)


@pytest.fixture
def concentrated(desk, euro):
    """The threshold is 25 % × (1,000,000 − 250,000) = 187,500. The euro bears 180,000 + 60,000."""
    with desk.working():
        firm, client = desk.account("F1", "inventory"), desk.account("C1")
        desk.hold(firm, 3 * MILLION, euro)
        desk.hold(firm, 6 * MILLION, desk.usd)
        desk.hold(client, MILLION, euro)
        desk.cash(client, 0)
    return firm


def test_concentration_is_charged_to_capital(desk, concentrated):
    found = capital(desk)
    assert (found.inventory_requirement, found.concentration_charge) == (180_000 + 216_000, 52_500)
    assert found.excess == 750_000 - 396_000 - 52_500
    assert Finding.unscoped.get(kind="currency_concentration", closed_on=None).amount == 52_500


def test_concentration_follows_the_currencys_group(desk, euro, concentrated):
    with desk.working():
        GroupMembership.objects.create(currency=euro, group=1, effective_from=DAY)
    assert capital(desk).concentration_charge == 0
    assert not Finding.unscoped.filter(kind="currency_concentration", closed_on=None)


def test_far_items_of_one_date_do_not_net(desk):
    with desk.working():
        firm = desk.account("F1", "inventory")
        desk.hold(firm, MILLION, desk.usd, maturity=due(1095))
        desk.hold(firm, -MILLION, desk.usd, maturity=due(1095))
    assert result(firm).requirement == 36_000


def test_a_new_holiday_recomputes_the_term_risk_that_counts_business_days(desk):
    """From a Friday, Wednesday is the third business day, or the second if Monday is a holiday."""
    with desk.working():
        RulebookPeriod.objects.create(rulebook="ciro", effective_from=DAY)
        firm = desk.account("F1", "inventory")
        desk.hold(firm, 365_000, desk.usd, maturity=due(5))
    assert result(firm).requirement == 13_140 + 60
    with desk.working():
        Holiday.objects.create(date=due(3), name_en="Power failure")
    assert result(firm).requirement == 13_140


def test_term_rates_come_from_the_dated_table(desk):
    rates = {"rulebook": "bourse-2006", "group": 1, "spot": 1, "maximum_term": 4, "offset_cap": 5}
    with desk.working():
        firm = desk.account("F1", "inventory")
        desk.hold(firm, MILLION, desk.usd, maturity=due(365))
        GroupTable.objects.create(effective_from=DAY, term=2, **rates)
        GroupTable.objects.create(effective_from=due(1), term=3, **rates)
    assert result(firm).requirement == 36_000 + 24_000


def test_currency_serves_an_option_or_bears_spot_risk_never_both(desk):
    with desk.working():
        firm = desk.account("F1", "inventory")
        desk.hold(firm, 25_000, desk.usd, maturity=due(365), contract_rate=Decimal("1.2"))
        desk.hold(firm, -2, desk.series("call", "118", "2.50"))
    # The calls with US$20,000 need (720 − 400 − 500)⁺. The other US$5,000 bears 180, and the whole term risk is 300.
    assert (result(firm).requirement, margins(firm)) == (480, {"USD": 480})


def test_an_officer_elects_and_the_figures_follow(desk, euro, client):
    with desk.working():
        firm = desk.account("F1", "inventory")
        desk.hold(firm, MILLION, euro, maturity=due(73), contract_rate=Decimal("1.25"), against=desk.usd)
        desk.hold(firm, 100_000, euro, non_allowable=True)
    assert result(firm).requirement == 69_000 + 48_000 + 6000

    client.force_login(desk.user("officer"))
    choices = {"effective_from": DAY, "alternative_method": "on", "exclude_non_allowable": "on"}
    assert client.post("/unhedged/elections/new/", {"participant": desk.beta.pk, **choices}).status_code == 200
    with desk.working():
        assert client.post("/unhedged/elections/new/", {"participant": desk.alpha.pk, **choices}).status_code == 302
    assert result(firm).requirement == 69_000


def test_a_future_nets_for_the_firm_and_bears_the_exchanges_margin_for_a_client(desk):
    product = Product.objects.create(symbol="USF", kind="future", underlying=desk.usd, unit=100_000)
    ExchangeMargin.objects.create(product=product, effective_from=DAY, speculator=Decimal(2000))
    future = Series.objects.create(product=product, kind="future", expiry=due(73))
    Price.objects.create(series=future, date=DAY, value=Decimal("1.21"))
    with desk.working():
        firm, client = desk.account("F1", "inventory"), desk.account("C1")
        desk.hold(firm, MILLION, desk.usd)
        desk.hold(firm, -10, future)
        desk.hold(client, -10, future)
        desk.cash(client, 0)
    assert (result(firm).requirement, result(client).requirement) == (2400, 20_000)


def test_a_futures_result_keeps_the_holidays_that_made_it(desk):
    """Under `ciro`, Wednesday bears term risk, until a holiday makes it the second business day."""
    RulebookPeriod.objects.create(rulebook="ciro", effective_from=DAY)
    product = Product.objects.create(symbol="USF", kind="future", underlying=desk.usd, unit=100_000)
    firm = holder(desk, (10, series(product, "future", price="1.20", expiry=due(5))), type="inventory")
    assert result(firm).requirement > 36_000
    with desk.working():
        Holiday.objects.create(date=due(3), name_en="Power failure")
    assert result(firm).requirement == 36_000
    assert [agrees for _, agrees in reproduce(firm.account_results.all())] == [True, True]


def test_a_swap_and_an_election_are_uploaded(desk, euro):
    firm = desk.account("F1", "inventory")
    positions = """account,kind,underlying,quantity,expiry,contract_rate,against,non_allowable
F1,forward,USD,1000000,2005-10-24,1.2,,
F1,forward,USD,-1000000,2006-10-21,1.21,,
F1,asset,EUR,100000,,,,yes
"""
    elections = "date,exclude_non_allowable\n2005-10-01,oui\n"
    with desk.working():
        assert errors(send("positions", positions, participant=desk.alpha, date=DAY)) == []
        assert errors(send("currency-elections", elections, participant=desk.alpha)) == []
    assert margins(firm) == {"USD": 12_000, "EUR": 0}


@pytest.mark.parametrize(
    ("counterparty", "deficiency"),
    [("acceptable_institution", 0), ("acceptable_counterparty", 50_000), ("regulated_entity", 50_000), ("", 88_400)],
)
def test_a_losing_forward_by_type_of_client(desk, counterparty, deficiency):
    with desk.working():
        account = desk.account("C1", counterparty_type=counterparty)
        desk.hold(account, MILLION, desk.usd, maturity=due(73), contract_rate=Decimal("1.25"))
        desk.cash(account, 0)
    assert result(account).deficiency == deficiency


def test_the_page_explains_each_figure(desk, euro, concentrated, client):
    with desk.working():
        desk.hold(concentrated, MILLION, euro, maturity=due(700))
        desk.hold(concentrated, -MILLION, euro, maturity=due(773))
    client.force_login(desk.user("officer"))
    page = client.get(f"/unhedged/{desk.alpha.pk}/EUR/").text
    assert "3,000,000 × 1.5 × 4.00%" in page
    # 1,500,000 × 3 % × 773/365, less the same for 700 days.
    for figure in ("$95,301.37", "5.7534%", "$86,301.37", "$9,000.00", "$187,500.00", "$61,500.00"):
        assert figure in page


def test_the_list_and_the_api_give_each_currency(desk, concentrated, client):
    client.force_login(desk.user("regulator"))
    assert "$52,500.00" in client.get("/unhedged/", {"sort": "-margin"}).text
    rows = client.get("/api/v1/currency-margins/", {"date": DAY}).json()["results"]
    assert [(r["currency"], r["client_margin"], r["threshold"], r["concentration_charge"]) for r in rows] == [
        ("EUR", "60000.00", "187500.00", "52500.00"),
        ("USD", "0.00", None, "0.00"),
    ]
    assert client.get("/api/v1/currency-margins/", {"date": DAY, "participant": desk.beta.pk}).json()["count"] == 0


def test_an_account_is_kept_in_the_currency_that_is_uploaded(desk, client):
    account = desk.account("C1")
    with desk.working():
        desk.hold(account, 10_000, desk.usd)
        desk.cash(account, -5000)
    assert margins(account) == {"USD": 360}

    def upload(currency, kind="client_margin"):
        with desk.working():
            rows = f"number,type,client,base_currency,is_correction\nC1,{kind},C-C1,{currency},yes\n"
            return errors(send("accounts", rows, participant=desk.alpha))

    assert upload("usd") == []
    assert (margins(account), result(account).equity) == ({"USD": 150}, 7000)
    client.force_login(desk.user("officer"))
    assert "5,000 × 1 × 3.00%" in client.get(f"/unhedged/{desk.alpha.pk}/USD/").text
    assert upload("USD", "market_maker")
    assert upload("CAD") == []
    assert margins(account) == {"USD": 360}


def test_a_future_on_an_exchange_that_is_not_recognized_bears_its_margin_too(desk):
    rows = "symbol,kind,underlying,unit,futures_exchange\nUSF,future,USD,100000,unrecognized\nUSG,future,USD,100000,\n"
    assert errors(send("products", rows)) == []
    product = Product.objects.get(symbol="USF")
    ExchangeMargin.objects.create(product=product, effective_from=DAY, speculator=Decimal(2000))
    future = series(product, "future", price="1.21", expiry=due(73))
    assert result(holder(desk, (MILLION, desk.usd), (-10, future), type="inventory")).requirement == 2400 + 20_000


def test_the_margin_of_an_unrecognized_exchange_is_no_part_of_concentration(desk, euro):
    """3,000,000 euros bear 4.6 % of 4,500,000, which is 19,500 over the threshold."""
    terms = {"kind": "future", "underlying": euro, "unit": 100_000, "futures_exchange": "unrecognized"}
    product = Product.objects.create(symbol="EUF", **terms)
    ExchangeMargin.objects.create(product=product, effective_from=DAY, speculator=Decimal(2000))
    holder(desk, (30, series(product, "future", price="1.5", expiry=due(73))), type="inventory")
    assert (capital(desk).inventory_requirement, capital(desk).concentration_charge) == (207_000 + 60_000, 19_500)


def test_a_future_between_two_foreign_currencies_from_its_upload_to_its_page(desk, euro, client):
    assert errors(send("products", "symbol,kind,underlying,unit,against\nEUU,future,EUR,125000,USD\n")) == []
    future = series(Product.objects.get(symbol="EUU"), "future", price="1.25", expiry=due(73))
    firm = holder(desk, (8, future), type="inventory")
    assert margins(firm) == {"EUR": 69_000, "USD": 48_000}  # 4.6 % and 3.2 % of 1,500,000
    client.force_login(desk.user("officer"))
    assert "EUR/USD" in client.get(f"/unhedged/{desk.alpha.pk}/USD/").text
    assert "EUR/USD" in client.get("/products/").text
    with desk.working():
        desk.close("USD", "1.25")
    assert margins(firm) == {"EUR": 69_000, "USD": 50_000}
    assert [agrees for _, agrees in reproduce(firm.account_results.all())] == [True, True]


def test_the_margins_of_such_a_future_are_listed_in_its_other_currency(desk, euro, client):
    product = Product.objects.create(symbol="EUU", kind="future", underlying=euro, unit=1, against=desk.usd)
    ExchangeMargin.objects.create(product=product, effective_from=DAY, speculator=Decimal(2000))
    client.force_login(desk.user("officer"))
    assert client.get("/securities/futures-margins/?export=csv").getvalue().decode().split()[-1].endswith(",USD")


def test_the_price_of_such_a_future_is_judged_in_its_other_currency(desk, euro):
    desk.close("JPY", "0.01")
    yen = Underlying.objects.get(symbol="JPY")
    future = series(Product.objects.create(symbol="EUJ", kind="future", underlying=euro, unit=1, against=yen), "future")
    Price(series=future, date=DAY, value=150).full_clean()
    with pytest.raises(ValidationError, match="under a tenth"):
        Price(series=future, date=DAY, value=Decimal("1.5")).full_clean()


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("X,option,EUR,1,USD,", "Only currency futures"),
        ("X,future,EUR,1,EUR,", "two different currencies"),
        ("X,future_option,EUR,1,,EUU", "no rule for options"),
    ],
)
def test_only_currency_futures_without_options_name_another_currency(desk, euro, row, cause):
    Product.objects.create(symbol="EUU", kind="future", underlying=euro, unit=1, against=desk.usd)
    assert cause in str(errors(send("products", f"symbol,kind,underlying,unit,against,futures\n{row}\n")))
