from datetime import date
from decimal import Decimal

import pytest

from accounts.models import Account, CapitalFigure
from accounts.positions.models import CashBalance, Position, Snapshot
from accounts.uploads.kinds import snapshots
from accounts.uploads.reports import worded_report
from rates.products.models import Price, Product, Series
from tests.accounts.uploads.sending import POSITIONS, counts, errors, held, send
from tests.desk import DAY
from tests.securities import security


@pytest.fixture
def feed(desk):
    desk.account("A1"), desk.account("007")
    return lambda content, kind="positions", **options: send(
        kind, content, desk.user("officer"), **{"date": DAY} | options
    )


@pytest.mark.parametrize(
    "content",
    [
        POSITIONS,
        "account,symbol,long,short\nA1,USX   051216C00120000,,3\n",
        "account,kind,underlying,strike,expiry,quantity,side\nA1,call,USD,120,16-Dec-2005,3,Short\n",
        "Compte;Type;Produit;Prix de levée;Échéance;Qté;Sens\nA1;achat;usx;120,00;16 déc. 2005;3;vente\n",
        "participant,date,account,symbol,unit,quantity\nalpha,2005-10-21,A1,USX 051216C120.00,10000,(3)\n",
    ],
)
def test_the_ways_of_naming_a_position(feed, content):
    assert errors(feed(content)) == []
    assert held() == ["A1: -3 USX 051216C120.00"]


def test_a_new_file_replaces_the_snapshot_and_keeps_the_old(feed):
    feed(POSITIONS + "007,USD,500\n")
    upload = feed("account,symbol,quantity\nA1,USX 051216C120.00,-4\n")
    assert held() == ["A1: -4 USX 051216C120.00"]
    assert counts(upload) == {"accounts_with_positions": {"changed": 1, "removed": 1}, "snapshot": {"changed": 1}}
    assert "Accounts no longer in the file (1): 007" in worded_report(upload)["changes"]
    assert Position.unscoped.filter(snapshot__version=1, snapshot__is_current=False).count() == 2
    assert Snapshot.unscoped.get(is_current=True).created_by == upload.sent_by


def test_the_same_positions_in_another_order_change_nothing(feed):
    feed(POSITIONS + "A1,USD,500\n")
    assert feed("account,symbol,quantity\nA1,USD,500.00\nA1,USX 051216C120,-3\n").state == "unchanged"
    assert Snapshot.unscoped.count() == 1


def test_minus_one_and_minus_two_differ_though_python_hashes_them_alike(feed):
    feed("account,symbol,quantity\nA1,USD,-1\n")
    assert feed("account,symbol,quantity\nA1,USD,-2\n").state == "applied"


def test_an_earlier_file_sent_again_is_restored(feed):
    for content in (POSITIONS, POSITIONS.replace("-3", "9"), POSITIONS):
        assert feed(content).state == "applied"
    assert held() == ["A1: -3 USX 051216C120.00"]


def test_rows_beyond_one_batch_are_all_written(feed, monkeypatch):
    monkeypatch.setattr(snapshots, "BATCH", 3)
    feed("account,symbol,quantity\n" + "".join(f"A1,USD,{number}\n" for number in range(1, 9)))
    assert sorted(Position.unscoped.values_list("quantity", flat=True)) == list(range(1, 9))


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("A1,,call,USD,120,2005-12-16,1.5,", "quantity", "whole number of contracts"),
        ("A1,,call,USD,120,2005-12-16,NaN,", "quantity", "not a number"),
        ("A1,,call,USD,120,2005-12-16,,", "quantity", "required"),
        ("A1,,call,USD,1.2000,2005-12-16,1,", "strike", "cents"),
        ("A1,,call,USD,,2005-12-16,1,", "strike", "required"),
        ("A1,,call,USD,120,2005-09-16,1,", "expiry", "expired"),
        ("A1,,call,XYZ,120,2005-12-16,1,", "underlying", "not on record"),
        ("A1,USX 051216C120.00,,EUR,,,1,", "underlying", "does not agree"),
        ("A1,USX 051216C120.00,put,,,,1,", "kind", "symbol says"),
        ("A1,,,USD,120,2005-12-16,1,", "kind", "required"),
        ("A1,,asset,USD,120,,1,", "strike", "Only a contract"),
        ("A1,,asset,USD,,,123456789012.3456,", "quantity", "decimals"),
        ("A1,,cash,XYZ,,,1,", "underlying", "The row is cash"),
        ("A1,,forward,USD,,2005-12-16,1,", "contract_rate", "forward has a contract rate"),
        ("7,,asset,USD,,,1,", "account", "not on record"),
        ("A1,,asset,USD,,,1,firm", "account_type", "type is Client, margin"),
        ("A2,,asset,USD,,,1,savings", "account_type", "not one of"),
    ],
)
def test_one_impossible_row_refuses_the_file(feed, row, column, cause):
    header = "account,symbol,kind,underlying,strike,expiry,quantity,account_type"
    upload = feed(f"{header}\nNEW,USX 051216P119.00,,,,,1,client\n{row}\n")
    [(number, blamed, message)] = errors(upload)
    assert (upload.state, number, blamed) == ("refused", 3, column)
    assert cause in message
    assert not Snapshot.unscoped.exists()
    assert (Series.objects.count(), Account.unscoped.count()) == (0, 2)


def test_two_products_on_one_underlying_are_told_apart_by_name_or_unit(feed, desk):
    Product.objects.create(symbol="USM", underlying=desk.usd, unit=1000)
    content = "account,kind,underlying,strike,expiry,quantity,unit\nA1,call,USD,120,2005-12-16,1,{}\n"
    assert "Several products fit: USM, USX" in errors(feed(content.format("")))[0][2]
    feed(content.format(1000))
    assert held() == ["A1: +1 USM 051216C120.00"]


@pytest.mark.parametrize("day", [date(2005, 10, 22), date(2099, 1, 5), None])
def test_the_day_is_a_business_day_that_has_come(feed, day):
    assert feed(POSITIONS, date=day).state == "refused"


def test_a_row_of_another_day_or_firm_is_refused(feed):
    upload = feed("participant,date,account,symbol,quantity\nBETA,,A1,USD,1\n,2005-10-20,A1,USD,1\n")
    assert [each[:2] for each in errors(upload)] == [(2, "participant"), (3, "date")]


def test_a_clerks_file_may_hold_several_firms_and_days(desk):
    desk.account("A1"), desk.account("A1", participant=desk.beta)
    rows = "ALPHA,2005-10-20,A1,USD,1\nBETA,2005-10-21,A1,USD,2\nALPHA,2005-10-21,A1,USD,3\n"
    send("positions", "participant,date,account,symbol,quantity\n" + rows, desk.user("clerk"))
    paths = ("snapshot__participant__code", "account__participant__code", "snapshot__date__day", "quantity")
    expected = [("ALPHA", "ALPHA", 20, 1), ("ALPHA", "ALPHA", 21, 3), ("BETA", "BETA", 21, 2)]
    assert sorted(Position.unscoped.values_list(*paths)) == expected


def test_a_file_without_rows_empties_the_snapshot_only_as_a_nil_return(feed):
    feed(POSITIONS)
    assert "nil return" in errors(feed("account,quantity\n"))[0][2]
    assert feed(POSITIONS, nil=True).state == "refused"
    assert len(held()) == 1
    assert feed("account,quantity\n", nil=True).state == "applied"
    assert held() == []
    assert Snapshot.unscoped.get(is_current=True).version == 2


def test_a_portfolio_file_opens_accounts_and_gives_cash_but_no_price(feed):
    upload = feed(
        "account,account_type,holder,kind,class,underlying,quantity,strike,expiry,price,underlying_price,margin_rate\n"
        "N1,client,Hélène,call,currency,USD,-2,120.00,2005-12-16,1.70,1.2000,3%\n"
        "N1,client,Hélène,cash,,,500,,,,,\n"
        "N1,client,Hélène,cash,,,-120.25,,,,,\n"
        "F1,firm,,asset,currency,USD,1000000,,2005-10-25,,1.2000,3%\n"
    )
    opened = Account.unscoped.filter(number__in=["N1", "F1"])
    assert [(each.type, each.client and each.client.name) for each in opened] == [
        ("inventory", None),
        ("client_margin", "Hélène"),
    ]
    assert opened[0].history.get().history_user == upload.sent_by
    assert held() == ["F1: +1000000 USD", "N1: -2 USX 051216C120.00"]
    assert Position.unscoped.get(series=None).maturity == date(2005, 10, 25)
    assert list(CashBalance.unscoped.values_list("account__number", "amount")) == [("N1", Decimal("379.75"))]
    assert not Price.objects.exists()
    told = [caution.split(":")[0] for caution in worded_report(upload)["cautions"]]
    assert told[:3] == [f"The file's {what} are not taken" for what in ("prices", "underlying prices", "margin rates")]


def test_the_sender_is_told_what_the_day_still_lacks(feed, desk, client):
    CapitalFigure.unscoped.all().delete()
    security("CAN10", "bond")
    upload = feed(POSITIONS + "A1,CAN10,100000\n", apply=False)
    lacks = ["$100 of face value", "(1): USX 051216C120.00.", "(1): CAN10.", "sent no cash", "no capital figures"]
    cautions = worded_report(upload)["cautions"]
    assert [lack in caution for lack, caution in zip(lacks, cautions, strict=True)] == [True] * 5
    client.force_login(upload.sent_by)
    assert "sent no cash" in client.get(upload.get_absolute_url()).text


def test_a_day_that_lacks_nothing_draws_no_caution(feed, desk):
    desk.series("call", "120", "1.70")
    upload = feed("account,symbol,kind,quantity,price\nA1,USX 051216C120.00,,-3,\nA1,,cash,5,\n")
    assert (upload.state, worded_report(upload)["cautions"]) == ("applied", [])


def test_a_total_that_disagrees_is_a_caution(feed):
    [caution, *_] = worded_report(feed(POSITIONS + "Total,,-7\n"))["cautions"]
    assert "total of -7 for quantity, but its rows add up to -3" in caution.replace("\N{MINUS SIGN}", "-")


def test_a_figure_one_digit_too_long_for_its_field_is_refused(feed):
    header = "account,kind,underlying,quantity,maturity,contract_rate\n"
    assert errors(feed(header + "A1,forward,EUR,1,2006-01-20,1000000\n"))[0][:2] == (2, "contract_rate")


def test_forwards_and_non_allowable_assets(feed):
    header = "account,kind,underlying,quantity,maturity,contract_rate,against,non_allowable\n"
    feed(header + "A1,forward,USD,-100,2006-01-20,0.8312,EUR,\nA1,asset,USD,5,,,,oui\n")
    forward, asset = Position.unscoped.all()
    assert (forward.contract_rate, forward.against.symbol, asset.non_allowable) == (Decimal("0.8312"), "EUR", True)
    assert errors(feed(header + "A1,asset,USD,-5,,,,oui\n"))[0][:2] == (2, "non_allowable")


def test_cash_is_one_sum_of_dollars_an_account(feed):
    upload = feed("account,amount,currency\nA1,5,CAD\nA1,6,\n007,7,USD\n", "cash")
    assert [each[:2] for each in errors(upload)] == [(3, "account"), (4, "currency")]


def test_all_of_a_rows_faults_are_listed_at_once(feed):
    upload = feed("account,symbol,quantity\nNOBODY,USX 050916C120.00,x\nNOBODY,XYZ,1\nA1,USD,1\n")
    expected = [(2, "account"), (2, "quantity"), (2, "symbol"), (3, "account"), (3, "symbol")]
    assert (sorted(each[:2] for each in errors(upload)), upload.row_count) == (expected, 3)


def test_a_file_that_drops_most_accounts_draws_a_caution(feed, desk):
    desk.account("A2")
    feed("account,amount\nA1,1\nA2,1\n007,1\n", "cash")
    [caution] = worded_report(feed("account,amount\nA1,1\n", "cash", apply=False))["cautions"]
    assert "leaves out 2 of the 3 accounts" in caution
