from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from margin.contracts.models import ContractTerms
from margin.crosses.allocation import allocate
from margin.crosses.models import Cross, CrossRule
from margin.crosses.procedure import Procedure, front_months
from margin.findings.models import Finding
from margin.findings.service import acknowledge
from rates.calendar.models import Holiday
from rates.products.models import Product
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY

day = date.fromisoformat


def at(seconds):
    return (datetime.combine(DAY, time(10)) + timedelta(seconds=seconds)).time()


def cross(desk, product, quantity, apart=0, **fields):
    fields = {"reference": f"X{Cross.unscoped.count()}", "date": DAY, **fields}
    times = {"initial_order_at": at(0), "opposite_order_at": at(apart)}
    return Cross.unscoped.create(participant=desk.alpha, product=product, quantity=quantity, **times, **fields)


def quoted(before, quantity):
    return {"quote_requested_at": at(-before), "quote_quantity": quantity}


OFFICIAL = {"official_contacted": True}
CASES = [
    ("bax", 1, {"apart": 5, "expiry": day("2006-09-01")}, []),  # the fourth quarterly month
    ("bax", 1, {"apart": 4.999, "expiry": day("2005-12-19")}, ["delay"]),
    ("bax", 1, {"apart": 5, "expiry": day("2006-12-01")}, ["delay"]),  # the fifth
    ("bax", 1, {"apart": 5, "expiry": day("2005-11-01")}, ["delay"]),  # a serial month
    ("bax", 1, {"apart": 14, "expiry": day("2005-12-01"), "is_strategy": True}, ["delay"]),
    ("bax", 1, {"apart": 15, "is_strategy": True}, []),
    ("onx", 1, {"apart": 5, "expiry": day("2005-10-31")}, []),
    ("onx", 1, {"apart": 5, "expiry": day("2005-11-30")}, ["delay"]),
    ("bond_future", 1, {"apart": 5}, []),
    ("bond_future", 1, {"apart": -5}, ["priority"]),
    ("obx", 500, {"apart": 14}, ["delay"]),
    ("sxf", 100, {}, []),
    ("sxf", 99, {}, ["delay"]),
    ("sxf", 99, {"apart": 5}, []),
    ("sxf", 100, {"is_strategy": True}, ["delay"]),
    ("sxf", 150, {"largest_order": 75}, ["delay"]),
    ("sponsored_option", 500, OFFICIAL, ["product"]),
    ("other", 1, {"apart": 60}, ["product"]),
    ("currency_option", 50, OFFICIAL, []),
    ("currency_option", 50, {"apart": 60}, ["quote"]),
    ("currency_option", 49, OFFICIAL, ["quote"]),
    ("currency_option", 60, {**OFFICIAL, "book_quantity": 11, "book_filled": 11}, ["quote"]),
    ("currency_option", 60, {**OFFICIAL, "largest_order": 30}, ["quote"]),
    ("currency_option", 80, {**OFFICIAL, "book_quantity": 20, "book_filled": 5}, ["book"]),
    ("currency_option", 49, quoted(15, 49), []),
    ("currency_option", 500, quoted(15, 500), []),
    ("currency_option", 49, quoted(14, 40), ["quote", "delay"]),
    ("currency_option", 49, quoted(-20, 49), ["delay"]),
    ("currency_option", 50, {**OFFICIAL, "price": Decimal("0.755")}, ["tick"]),
    ("currency_option", 50, {**OFFICIAL, "expiry": day("2005-09-30")}, ["late"]),
    ("currency_option", 50, {**OFFICIAL, "expiry": day("2005-10-01")}, []),
    ("currency_option", 50, {**OFFICIAL, "expiry": DAY, "apart": 7201}, ["late"]),  # past noon on the last day
    ("equity_option", 99, quoted(29, 99), ["delay"]),
    ("equity_option", 100, OFFICIAL, []),
    ("index_option", 50, OFFICIAL, []),
    ("bond_option", 49, quoted(15, 49), []),
]


def test_each_line_of_the_procedure(desk):
    procedure = Procedure(DAY)
    for product, quantity, fields, broken in CASES:
        faults = procedure.faults(cross(desk, product, quantity, **fields))
        assert [fault.rule for fault in faults] == broken, (product, quantity, fields)


@pytest.mark.parametrize(("today", "months"), [("2005-12-19", [12, 3, 6, 9]), ("2005-12-20", [3, 6, 9, 12])])
def test_the_front_months_of_bax_roll(today, months):
    assert [month.month for month in front_months("bax", day(today))] == months


@pytest.mark.parametrize(
    ("residual", "requests", "shares", "left"),
    [
        (100, [], [], 100),
        (100, [45, 5], [45, 5], 50),  # they fit, so each is filled whole
        (100, [46, 5], [25, 5], 70),  # what one leaves is not shared again
        (100, [40, 40, 40], [16, 16, 16], 52),
        (51, [51], [25], 26),
    ],
)
def test_allocation(residual, requests, shares, left):
    assert allocate(residual, requests)[1:] == (shares, left)


def open_findings():
    return Finding.unscoped.filter(kind="improper_cross", closed_on=None)


def test_the_table_is_dated(desk):
    cross(desk, "obx", 1, apart=5)
    cross(desk, "obx", 1, apart=5, date=day("2005-10-20"))
    assert open_findings().count() == 2
    line = {"product": "obx", "months": "all", "delay": 5, "minimum_quantity": 1}
    CrossRule.objects.create(effective_from=DAY, **line)
    assert [finding.opened_on for finding in open_findings()] == [day("2005-10-20")]
    CrossRule.objects.create(effective_from=day("2005-10-24"), is_withdrawn=True, **line)
    later = cross(desk, "obx", 1, apart=60, date=day("2005-10-24"))
    assert [fault.rule for fault in Procedure(later.date).faults(later)] == ["product"]


def test_a_products_own_tick_applies(desk):
    for symbol in ("USX 051216C120.00", "EUX"):
        cross(desk, "currency_option", 50, symbol=symbol, price=Decimal("0.755"), **OFFICIAL)
    own = {"product": Product.objects.get(symbol="USX"), "tick": Decimal("0.005"), "effective_from": DAY}
    ContractTerms.objects.create(option_class="currency", article="6794", expiry_rule="fixing", **own)
    assert open_findings().get().message["values"]["reference"] == "X1"


def test_the_admin_keeps_fractions_of_a_second(desk, client):
    client.force_login(desk.user("clerk"))
    form = client.get(f"/admin/crosses/cross/{cross(desk, 'sxf', 1, apart=4.75).pk}/change/").context["adminform"].form
    shown = str(form["opposite_order_at"])
    assert 'value="10:00:04.750000"' in shown
    assert form.fields["opposite_order_at"].clean("10:00:04.750000") == at(4.75)


@pytest.mark.parametrize("days_later", [0, 3])
def test_an_acknowledged_finding_is_not_raised_again(desk, client, monkeypatch, days_later):
    monkeypatch.setattr(timezone, "localdate", lambda *_: DAY + timedelta(days_later))
    cross(desk, "obx", 1)
    acknowledge(open_findings().get(), desk.user("regulator"), "Warned.")
    cross(desk, "obx", 1, apart=15)
    assert not open_findings()
    client.force_login(desk.user("regulator"))
    improper = client.get("/api/v1/crosses/", {"is_improper": "true"}).json()["results"]
    assert [each["reference"] for each in improper] == ["X0"]


FILE = """reference,product,quantity,first order,second order,official_contacted,book_quantity,book_filled
A,USX,120,10:00:00,10:00:01,yes,20,20
B,CGB,10,10:05:00,{},no,,
"""


def test_uploaded_crosses_raise_findings_and_corrections_close_them(desk, client):
    officer = desk.user("officer")

    def upload(kind, text, **options):
        return errors(send(kind, text, officer, participant=desk.alpha, **options))

    assert upload("crosses", FILE.format("10:05:03"), date=DAY) == []
    assert upload("market-maker-requests", "cross,market_maker,requested,allocated\nA,M1,60,40\nA,M2,10,10\n") == []
    assert open_findings().count() == 2
    assert not Finding.visible_to(desk.user("officer", desk.beta)).filter(kind="improper_cross")

    client.force_login(officer)
    first = Cross.unscoped.get(reference="A")
    assert "M1 was allocated 40 instead of 25." in client.get(first.get_absolute_url()).text
    verdict = client.get(f"/api/v1/crosses/{first.pk}/check/").json()
    assert verdict["allocation"] == {"offered": 50, "market_makers": [25, 10], "participant": 65}

    assert upload("crosses", FILE.format("10:05:05"), date=DAY) == []
    assert open_findings().count() == 1
    assert client.get("/crosses/").text.count("Not followed") == 1
    assert "another day" in upload("crosses", FILE.format("10:05:05"), date=day("2005-10-24"))[0][2]


def test_the_allocation_is_worked_out_on_request(desk, client):
    client.force_login(desk.user("officer"))
    answer = client.get("/api/v1/crosses/allocation/", {"residual_quantity": 100, "requests": [46, 5]}).json()
    assert answer["participant"] == 70
    page = client.get("/crosses/procedure/", {"residual_quantity": 100, "requests": "46, 5"})
    assert page.context["shares"] == [(46, 25), (5, 5)]
    for ambiguous in ("1,000", "1 000"):
        assert client.get("/crosses/procedure/", {"residual_quantity": 9, "requests": ambiguous}).context["form"].errors


@pytest.mark.parametrize(
    ("executed", "rules"), [("09:29:59", ["hours"]), ("09:30", []), ("16:00", []), ("16:00:01", ["hours"])]
)
def test_currency_options_trade_from_half_past_nine_to_four(desk, executed, rules):
    made = cross(desk, "currency_option", 50, is_strategy=True, **OFFICIAL)
    made.initial_order_at = made.opposite_order_at = time.fromisoformat(executed)
    assert [fault.rule for fault in Procedure(DAY).faults(made)] == rules


def test_a_cross_on_a_closed_day_follows_the_calendar(desk):
    cross(desk, "sxf", 100)
    for closed in (True, False):
        Holiday.objects.update_or_create(date=DAY, defaults={"name_en": "Storm", "exchange_closed": closed})
        assert Finding.unscoped.filter(closed_on=None).count() == closed
