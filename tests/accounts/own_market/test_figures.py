"""What a firm's own records do to its figures, and to no other firm's."""

import json
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.positions.models import UnusedRow
from accounts.positions.snapshots import open_snapshot
from margin.contracts.models import Fixing
from margin.limits.holders.models import HolderGroup, Member
from margin.limits.keys import Party
from margin.limits.models import Total
from margin.limits.overview import count_holder
from margin.portfolio.calculate import main
from margin.runs.estimates import estimate
from margin.runs.models import AccountResult
from margin.runs.reproduction import reproduce
from rates.models import HistoryDefect
from rates.products.models import ExchangeMargin, Price, Product
from rates.securities.models import Bond
from tabular.wording import Message
from tests.accounts.own_market.records import holder, own_product, own_security, own_series, quote
from tests.desk import DAY
from tests.securities import JANUARY, MARCH, gaps, product, requirement, result, security, series
from tests.walk import text_of

NOVEMBER = date(2005, 11, 18)
PORTFOLIO = """\
account,kind,class,underlying,currency,currency_price,currency_margin_rate,quantity,price,underlying_price,strike,\
expiry,unit,margin_rate,reduced_margin,index,units_per_index,tracking_rate,exchange_margin,future_expiry,\
warrant_margin_rate,bid_price
shares,asset,equity,ABC,,,,100.125,25,,,,,,yes,,,,,,,
shares,asset,equity,ABC,USD,1.2,3,-40,21,,,,,,,,,,,,,
shares,call,equity,ABC,,,,-3,1.5,25,26,2005-12-16,100,,,,,,,,,
shares,warrant,equity,ABC,,,,500,2,25,30,2005-12-16,1,,,,,,,,70,
shares,asset,equity,BID,,,,100,9,,,,,,,,,,,,,10
bonds,asset,bond,CAN,,,,1000,101.5,,,2015-06-01,,,,,,,,,,
bonds,asset,bond,CORP,,,,500,98,,,2010-06-01,,12,,,,,,,,
units,asset,index_unit,IDU,,,,4000,60,,,,,11,,IDX,10,,,,,
units,future,index,IDX,,,,-2,,600,,2005-12-16,200,12,,,,2.5,,,,
futures,future,index,IDX,,,,3,604,600,,2006-03-17,200,,,,,,9000,,,
futures,future_call,index,IDX,,,,-2,7,605,620,2005-11-18,200,9,,,,,,2006-03-17,,
currency,asset,currency,XTS,,,,50000,,0.5,,,,20,,,,,,,,
"""


def test_an_own_book_has_the_figures_of_the_same_portfolio_file(desk, tmp_path, capsys):
    firm = desk.alpha
    share = own_security(firm, "ABC", price="25", reduced_margin=True)
    index = own_security(firm, "IDX", "index", price="600")
    futures = own_product(firm, "IDF", index, 200, kind="future")
    march = own_series(firm, futures, "future", expiry=MARCH, price="604", exchange_margin="9000")
    options = own_product(firm, "IDO", index, 200, kind="future_option", futures=futures)
    warrants = own_product(firm, "ABC.WT", share, 1, kind="warrant")
    on_march = {"price": "7", "underlying_price": "605", "margin_rate": "9"}
    units = {"price": "60", "margin_rate": "11", "index": "IDX", "units_per_index": "10"}
    corporate = {"price": "98", "bond_maturity": "2010-06-01", "margin_rate": "12", "issuer_type": "corporate"}
    books = {
        "shares": [
            ("100.125", share),
            (-40, own_security(firm, "ABC", currency=desk.usd, price="21")),
            (-3, own_series(firm, own_product(firm, "ABC", share), "call", 26, price="1.5")),
            (500, own_series(firm, warrants, "warrant", 30, price="2", warrant_margin_rate="70")),
            (100, own_security(firm, "BID", price="9", bid_price="10")),
        ],
        "bonds": [
            (1000, own_security(firm, "CAN", "bond", price="101.5", bond_maturity="2015-06-01")),
            (500, own_security(firm, "CORP", "bond", **corporate)),
        ],
        "units": [
            (4000, own_security(firm, "IDU", "index_unit", **units)),
            (-2, own_series(firm, futures, "future", margin_rate="12", tracking_rate="2.5")),
        ],
        "futures": [(3, march), (-2, own_series(firm, options, "call", 620, NOVEMBER, march, **on_march))],
        "currency": [(50000, own_security(firm, "XTS", "currency", price="0.5", margin_rate="20"))],
    }
    accounts = {name: holder(desk, *positions, number=name) for name, positions in books.items()}
    header, *rows = PORTFOLIO.splitlines()
    (tmp_path / "book.csv").write_text("\n".join([f"account_type,{header}", *(f"client,{row}" for row in rows)]))
    main([str(tmp_path / "book.csv"), "--date", str(DAY), "--json"])
    expected = {each["account"]: each for each in json.loads(capsys.readouterr().out)["accounts"]}
    for name, account in accounts.items():
        figures = Decimal(expected[name]["requirement"]), Decimal(expected[name]["equity"])
        assert (requirement(account), result(account).equity) == figures, name
    assert all(same for _, same in reproduce(AccountResult.unscoped.filter(is_current=True)))


def test_the_desks_price_wins_and_a_large_difference_is_shown(desk, client):
    far, near, unpriced = security("FAR", close="20"), security("NEAR", close="20"), security("NONE")
    quote(desk.alpha, far, price="21.01", margin_rate="1", reduced_margin=True)
    quote(desk.alpha, near, price="21")
    quote(desk.alpha, unpriced, price="10", margin_rate="1")
    account = holder(desk, (100, far), (100, near), (100, unpriced))
    other = holder(desk, (100, unpriced), firm=desk.beta, number="B1")
    with desk.working():
        desk.cash(account, -4000)
    assert requirement(account) == (2000 + 2000 + 1000) / 2
    assert gaps(other) == "There is no price for NONE."

    client.force_login(desk.user("officer"))
    stored = client.get(f"/api/v1/account-results/{result(account).pk}/").json()
    assert stored["own_records"] == [{"name": "NONE", "is_own": False, "facts": ["price"]}]
    assert stored["price_differences"] == [{"name": "FAR", "desk": "20", "firm": "21.01"}]
    for route in ("account", "margin-call-notice"):
        text = text_of(client.get(reverse(f"dashboard:{route}", args=[account.pk], query={"date": DAY})))
        assert "NONE (price)" in text
        assert "21.01" in text
    firms_page = client.get(reverse("dashboard:participant", args=[desk.alpha.pk], query={"date": DAY})).text
    assert "1 account rests on the firm’s own records" in firms_page
    assert "In 1 account, a price" in firms_page

    with desk.working():
        desk.close("NONE", "10.10")
    assert (requirement(account), result(account).own_records) == (2505, None)


def test_no_own_price_stands_in_for_one_that_the_desk_doubts(desk):
    index = security("IDX", "index_unit", rate="20")
    HistoryDefect.objects.create(underlying=index, date=DAY, is_gap=False, message=Message("Jumped.").to_json())
    quote(desk.alpha, index, price="600")
    call = desk.series("call", "120", "500")
    quote(desk.alpha, call, price="1")
    assert gaps(holder(desk, (1, index))) == "There is no price for IDX. Jumped."
    assert "cannot be right" in gaps(holder(desk, (1, call), number="A2"))


def test_own_terms_count_only_where_the_desk_has_no_rate(desk):
    rated, bare = security("RATED", "bond", "100", "10"), security("BARE", "bond", "100")
    Bond.objects.create(underlying=bare, maturity=date(2015, 1, 1))
    for bond in (rated, bare):
        quote(desk.alpha, bond, day=date(2005, 10, 3), margin_rate="7", price="1")
    assert requirement(holder(desk, (10, rated), (10, bare))) == 100 + 70
    corporate = own_security(
        desk.alpha, "CORP", "bond", price="100", bond_maturity="2015-01-01", issuer_type="corporate"
    )
    assert requirement(holder(desk, (10, corporate), number="A2")) == 100  # 5220: 10 %


def test_the_exchanges_table_wins_over_a_firms_margins(desk):
    futures = product("IDF", security("IDX", "index", "600"), 200, kind="future")
    account = holder(desk, (2, own_series(desk.alpha, futures, "future", price="601", exchange_margin="5000")))
    assert requirement(account) == 10_000
    with desk.working():
        ExchangeMargin.objects.create(product=futures, effective_from=JANUARY, speculator=8000)
    assert requirement(account) == 16_000


def test_an_own_month_never_reaches_another_firm(desk):
    index = security("IDX", "index", "600", "8")
    futures = product("IDF", index, 200, kind="future")
    option = series(product("IDO", index, 200, kind="future_option", futures=futures), "call", 600, 9, NOVEMBER)
    series(futures, "future", price=603)
    other = holder(desk, (-1, option), firm=desk.beta, number="B1")
    before = result(other)
    bogus = own_series(desk.alpha, futures, "future", expiry=date(2005, 11, 25), price="500")
    holder(desk, (1, bogus))
    assert requirement(holder(desk, (-1, option), number="A2")) == before.requirement
    assert result(other) == before


def test_a_row_set_aside_leaves_its_account_incomplete(desk):
    with desk.working():
        account, snapshot = desk.account("F1", "inventory"), open_snapshot(desk.alpha.pk, DAY, "positions", None)
        UnusedRow.unscoped.create(snapshot=snapshot, account=account, row=1204, cause=Message("Expired.").to_json())
    assert gaps(account) == "Row 1204 of the file was set aside. Expired."
    assert estimate(desk.alpha.pk, DAY).incomplete_accounts == 1


def test_an_own_series_settles_at_the_desks_fixing(desk, client):
    Fixing.objects.create(underlying=desk.usd, date=DAY, value=Decimal("1.2"))
    call = own_series(desk.alpha, Product.objects.get(symbol="USX"), "call", Decimal("117.5"), DAY)
    assert result(holder(desk, (2, call))).equity == 2 * 10_000 * Decimal("0.025")
    for firm, sees in [(desk.alpha, True), (desk.beta, False)]:
        client.force_login(desk.user("officer", firm))
        assert ("117.50" in client.get(reverse("contracts:settlement", query={"date": DAY})).text) is sees


def test_own_contracts_count_for_limits_and_add_up_across_linked_firms(desk):
    group = HolderGroup.unscoped.create(name="Linked")
    for firm, contracts in [(desk.alpha, 300), (desk.beta, 400)]:
        share = own_security(firm, "ABC", price="25")
        call = own_series(firm, own_product(firm, "ABC", share), "call", 26, price="1")
        account = holder(desk, (contracts, call), firm=firm)
        Member.unscoped.create(group=group, participant=firm, client=account.client, joined_on=JANUARY)
        total = Total.unscoped.get(participant=firm)
        assert (total.underlying, total.contracts, total.is_reportable) == (share, contracts, True)
    count = count_holder(desk.user("regulator"), Party(firm.pk, account.client_id), DAY, across=True)
    assert [side.standing.tally.contracts for side in count.sides] == [700]


def test_a_desks_price_recomputes_the_own_options_on_it(desk):
    index = security("IDX", "index", "600", "8")
    futures = product("IDF", index, 200, kind="future")
    month = series(futures, "future")
    options = own_product(desk.alpha, "IDO", index, 200, kind="future_option", futures=futures)
    account = holder(desk, (-1, own_series(desk.alpha, options, "call", 600, NOVEMBER, price="9")))
    assert "no price" in gaps(account)
    with desk.working():
        Price.objects.create(series=month, date=DAY, value=603)
    assert not gaps(account)


@pytest.mark.parametrize("role", ["officer", "clerk"])
def test_questions_may_name_the_firms_own_records(desk, client, role):
    share = own_security(desk.alpha, "ABC", price="25")
    call = own_series(desk.alpha, own_product(desk.alpha, "ABC", share), "call", 26, price="1.5")
    account = holder(desk, (100, share))
    client.force_login(desk.user(role))
    order = {"account": account.pk, "symbol": str(call), "quantity": 2, "date": DAY}
    scenario = {"date": DAY, "account": account.pk, "legs": [{"symbol": str(call), "quantity": 2}]}
    if role == "officer":
        assert client.post("/api/v1/order-checks/", order, "application/json").json()["margin"]["added"] == "300.00"
    answer = client.post(reverse("api:what-if-list"), scenario, "application/json").json()
    assert answer["after"]["requirement"] == "1550.00"


def test_more_own_records_need_no_more_queries(desk):
    counts = []
    for place in range(4):
        share = own_security(desk.alpha, f"S{place}", currency=desk.usd, price="25")
        call = own_series(desk.alpha, own_product(desk.alpha, f"S{place}", share), "call", 26, price="1")
        holder(desk, (100, share), (-1, call), number=f"A{place}")
        with CaptureQueriesContext(connection) as queries:
            estimate(desk.alpha.pk, DAY)
        counts.append(len(queries))
    assert len(set(counts)) == 1
