from datetime import date
from decimal import Decimal

import pytest

from margin.contracts.expiries import ExpiryCalendar
from margin.contracts.models import ContractTerms, Eligibility
from margin.contracts.specification import TermsInForce, bourse_options, premium_faults, specifications
from margin.contracts.watch import check_contracts
from margin.findings.models import Finding
from rates.calendar.days import bank_calendar, exchange_calendar
from rates.calendar.models import Holiday
from rates.models import Underlying
from rates.products.models import Product
from tests.desk import DAY, DECEMBER

day = date.fromisoformat
SHIPPED = ExpiryCalendar(exchange_calendar(), bank_calendar())


def specification(symbol="USX", on=DAY):
    return specifications(on, bourse_options().filter(symbol=symbol))[0]


def product(symbol, asset_class, **fields):
    underlying = Underlying.objects.create(symbol=symbol, asset_class=asset_class, name_en=symbol)
    return Product.objects.create(symbol=symbol, underlying=underlying, **{"unit": 100, **fields})


@pytest.mark.parametrize(
    ("rule", "month", "expiry", "last_trading_day"),
    [
        ("fixing", "2005-10-01", "2005-10-21", "2005-10-21"),
        ("fixing", "2005-07-31", "2005-07-15", "2005-07-15"),  # the month starts on a Friday
        ("fixing", "2008-03-01", "2008-03-20", "2008-03-20"),  # Good Friday
        ("saturday", "2005-10-01", "2005-10-22", "2005-10-21"),
        ("saturday", "2008-03-01", "2008-03-22", "2008-03-20"),
        ("opening", "2005-10-01", "2005-10-21", "2005-10-20"),
        ("opening", "2008-03-01", "2008-03-20", "2008-03-19"),
        ("friday", "2008-03-01", "2008-03-20", "2008-03-20"),
        ("own", "2005-10-17", "2005-10-17", "2005-10-17"),
    ],
)
def test_expiry_and_last_trading_day(rule, month, expiry, last_trading_day):
    assert SHIPPED.expiry(rule, day(month)) == (day(expiry), day(last_trading_day))


def test_a_currency_expires_earlier_when_only_the_bank_is_closed(desk):
    Holiday.objects.create(date=DAY, name_en="Day of mourning", exchange_closed=False)
    calendar = ExpiryCalendar.of_the_desk()
    assert calendar.expiry("fixing", DAY).day == day("2005-10-20")
    assert calendar.expiry("opening", DAY).day == DAY


@pytest.mark.parametrize(
    ("today", "months"),
    [
        ("2005-10-21", "0510 0511 0512 0603 0606"),
        ("2005-10-24", "0511 0512 0601 0603 0606"),
        ("2005-12-19", "0601 0602 0603 0606 0609"),
        ("2008-03-21", "0804 0805 0806 0809 0812"),
    ],
)
def test_three_near_months_and_two_quarterly_ones_are_listed(today, months):
    assert " ".join(f"{each.day:%y%m}" for each in SHIPPED.listed("fixing", day(today), 3, 2)) == months


def test_ticks_of_article_6624(desk):
    in_force = TermsInForce(DAY)

    def allowed(option_class):
        premiums = ["0.001", "0.09", "0.10", "0.11", "0.15", "0.755"]
        return [p for p in premiums if not list(premium_faults(in_force.of(option_class), Decimal(p)))]

    for option_class in ("equity", "index_unit", "index"):
        assert allowed(option_class) == ["0.09", "0.10", "0.15"]
    for option_class in ("bond", "future", "currency"):
        assert allowed(option_class) == ["0.09", "0.10", "0.11", "0.15"]
    assert len(allowed("sponsored")) == 6
    assert specification().tick_value == 1


@pytest.mark.parametrize(
    ("expiry", "strike", "premium", "rules"),
    [
        ("2005-12-16", "120.50", "0.75", []),
        ("2005-10-21", "120", "0.01", []),
        ("2005-12-16", "120.25", "0.755", ["strike", "tick"]),
        ("2005-12-17", "120", "1", ["expiry"]),
        ("2006-01-20", "120", "1", ["month"]),
        ("2005-09-16", "120", "1", ["late"]),
        ("9999-12-31", "120", "1", ["expiry", "month"]),
    ],
)
def test_an_order_is_checked(desk, expiry, strike, premium, rules):
    faults = specification().order_faults(day(expiry), Decimal(strike), Decimal(premium))
    assert [fault.rule for fault in faults] == rules


def test_the_bourse_may_decide_otherwise_from_a_date(desk):
    own = {"product": Product.objects.get(symbol="USX"), "tick": Decimal("0.005"), "effective_from": DECEMBER}
    ContractTerms.objects.create(option_class="currency", article="6794", expiry_rule="fixing", **own)
    ticks = [specification(*each).terms.tick for each in [("USX", DAY), ("USX", DECEMBER), ("EUX", DECEMBER)]]
    assert ticks == [Decimal("0.01"), Decimal("0.005"), Decimal("0.01")]


SHARE = {"listed_in_canada": True, "meets_clearing_criteria": True}


@pytest.mark.parametrize(
    ("asset_class", "facts", "is_eligible"),
    [
        ("equity", {**SHARE, "recommended": True}, True),
        ("equity", SHARE, None),
        ("equity", {"listed_in_canada": False}, False),
        ("bond", {"amount_outstanding": 500_000_000}, True),
        ("bond", {"amount_outstanding": 499_999_999}, False),
        ("bond", {}, None),
        ("currency", {"approved_on": DAY}, True),
        ("currency", {"approved_on": DECEMBER}, False),
        ("currency", {}, False),
    ],
)
def test_eligibility(desk, asset_class, facts, is_eligible):
    Eligibility.objects.create(product=product("NEW", asset_class), **facts)
    assert specification("NEW").is_eligible is is_eligible


@pytest.mark.parametrize(
    ("asset_class", "facts", "articles"),
    [
        ("equity", {}, ["6602 e)"]),
        ("equity", {"is_international": True}, ["6602 f)", "6602 f)"]),
        ("index", {"meets_clearing_criteria": True}, ["6602 e)", "6602 g)"]),
    ],
)
def test_a_sponsored_option_has_its_own_conditions_and_tick(desk, asset_class, facts, articles):
    Eligibility.objects.create(product=product("NEW", asset_class, is_sponsored=True), **facts)
    found = specification("NEW")
    assert [condition.article for condition in found.conditions] == articles
    assert (found.terms.tick, found.is_eligible) == (Decimal("0.001"), False if asset_class == "index" else None)


def test_futures_are_left_out_and_their_options_are_a_class(desk):
    futures = product("SXF", "index", kind="future")
    Product.objects.create(symbol="OXF", kind="future_option", futures=futures, underlying=futures.underlying, unit=100)
    assert not specifications(DAY, bourse_options().filter(symbol="SXF"))
    assert [condition.article for condition in specification("OXF").conditions] == ["6602 c)"]


def test_departures_open_one_finding_a_rule_and_close_when_mended(desk):
    product("NEW", "currency", unit=15_000, style="american")
    product("PHLX", "currency", unit=31_250, clearing_house="occ")
    desk.series("call", "120", "0.755")
    desk.series("put", "120", "1.005")
    check_contracts(DAY)
    found = Finding.unscoped.filter(closed_on=None)
    assert sorted(finding.article for finding in found) == ["6602 d)", "6624 g), 6794", "6791", "6792"]
    assert not Finding.visible_to(desk.user("officer"))

    desk.series("call", "120", "0.75")
    desk.series("put", "120", "1")
    check_contracts(DAY)
    assert sorted(finding.article for finding in found.all()) == ["6602 d)", "6791", "6792"]


def test_the_page_and_the_api_check_an_order(desk, client):
    client.force_login(desk.user("officer"))
    usx = Product.objects.get(symbol="USX").pk
    order = {"date": "2008-02-01", "expiry": "2008-03-21", "strike": "101.5", "premium": "0.75"}
    assert "That month expires on Mar 20, 2008" in client.get(f"/contracts/{usx}/", order).text
    answer = client.get(f"/api/v1/contracts/{usx}/check/", order).json()
    assert (answer["conforms"], [fault["article"] for fault in answer["faults"]]) == (False, ["6637 b)"])
    months = client.get(f"/api/v1/contracts/{usx}/", {"date": "2008-02-01"}).json()["listed_months"]
    assert months[1] == {"expiry": "2008-03-20", "last_trading_day": "2008-03-20"}
    assert client.get(f"/api/v1/contracts/{usx}/check/", {"expiry": "soon"}).status_code == 400


def test_a_class_has_one_set_of_terms_a_day(desk, client):
    client.force_login(desk.user("clerk"))
    terms = {"option_class": "equity", "effective_from": "2015-06-01", "tick": "0.01", "expiry_rule": "friday"}
    statuses = [
        client.post("/api/v1/contract-terms/", {**terms, "article": "6624"}, "application/json").status_code
        for _ in range(2)
    ]
    assert statuses == [201, 400]


@pytest.mark.parametrize(
    ("on", "expiry", "is_sound"),
    [
        ("2026-03-02", "2026-03-20", True),
        ("2026-03-02", "2026-03-27", True),
        ("2026-03-02", "2026-04-02", True),  # Good Friday is the next day.
        ("2026-03-02", "2026-04-03", False),
        ("2026-03-02", "2026-03-21", False),
        ("2026-03-02", "2026-03-18", False),
        ("2005-10-21", "2005-12-17", True),
        ("2005-10-21", "2005-12-16", False),
    ],
)
def test_share_options_expire_on_fridays_today_and_did_on_a_saturday(desk, on, expiry, is_sound):
    share = Underlying.objects.create(symbol="XYZ", asset_class="equity", name_en="A share")
    Product.objects.create(symbol="XYZ", underlying=share, unit=100)
    assert (list(specification("XYZ", day(on)).series_faults(day(expiry), Decimal(50))) == []) == is_sound
