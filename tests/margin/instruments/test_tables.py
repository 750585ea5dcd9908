"""The tables of securities, through files, pages and the API."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from accounts.positions.models import Position
from margin.rulebooks.models import SpecialRequirement
from rates.securities.models import IndexMember
from tests.accounts.uploads.sending import counts, errors, send
from tests.desk import DAY, DECEMBER
from tests.margin.house import routes as house_routes
from tests.margin.instruments import routes as instrument_routes
from tests.margin.rulebooks import routes as rulebook_routes
from tests.securities import holder, index_with_units, members, product, requirement, security, series, tracking


def upload(desk, kind, text, **options):
    with desk.working():
        return errors(send(kind, text, desk.user("clerk"), **options))


def test_each_file_recomputes_the_accounts_that_it_concerns(desk):
    index, _ = index_with_units()
    future = series(product("IDF", index, 200, kind="future"), "future", price="600")
    account = holder(desk, (100, security("ABC", close="20")), (1000, security("B15", "bond", "100")), (1, future))
    assert not upload(desk, "bonds", "Symbole;Date d'échéance;Canada\nb15;2015-06-01;oui\n")
    assert requirement(account) == 1000 + 4000 + 9600
    assert not upload(desk, "reduced-margins", "ticker\nABC\n", date=DAY)
    assert requirement(account) == 600 + 4000 + 9600
    assert not upload(desk, "futures-margins", "contract,speculator,hedger\nIDF,7000,6000\n", date=DAY)
    assert requirement(account) == 600 + 4000 + 7000


def test_a_small_weight_needs_no_per_cent_sign(desk):
    index_with_units()
    security("ABC"), security("DEF")
    text = "index,symbol,weight,market cap\nIDX,ABC,0.2,60000000\nIDX,DEF,99.8 %,90000000\n"
    assert not upload(desk, "index-members", text, date=DAY)
    assert sorted(IndexMember.objects.values_list("weight", flat=True)) == [Decimal("0.2"), Decimal("99.8")]


@pytest.mark.parametrize(
    ("kind", "text", "fault"),
    [
        ("reduced-margins", "symbol,date\nUSD,2005-01-01", "USD is of another class"),
        ("take-over-bids", "symbol,date,price,sought\nABC,2005-01-01,25,0.5", "1"),
        ("index-units", "symbol,date,index,units_per_index\nIDU,2005-02-01,ABC,10", "ABC is of another class"),
        ("index-members", "index,date,member,weight\nIDX,2005-01-01,ABC,5", "capitalization is needed"),
        ("foreign-indices", "index\nIDU", "IDU is of another class"),
    ],
)
def test_a_row_that_cannot_be_right_is_refused(desk, kind, text, fault):
    index_with_units(), security("ABC")
    assert fault in str(upload(desk, kind, text))


def test_a_position_is_marked_only_as_what_it_can_be(desk):
    index, units = index_with_units()
    firm, client = desk.account("INV", "inventory"), desk.account("A1")
    commitment = {"underlying": units, "is_commitment": True, "maturity": DECEMBER}
    for fields, blamed in (
        ({"underlying": units, "basket": index}, "basket"),
        ({"underlying": security("BA3", "interest_rate")}, "underlying"),
        ({"underlying": units, "maturity": DECEMBER}, "maturity"),
        (commitment | {"underlying": index}, "underlying"),
        (commitment | {"maturity": None}, "maturity"),
        (commitment | {"quantity": -1}, "quantity"),
        (commitment | {"account": client}, "account"),
    ):
        with pytest.raises(ValidationError) as error:
            Position(**{"account": firm, "quantity": 1} | fields).clean()
        assert list(error.value.message_dict) == [blamed]


def test_the_tests_of_an_index_and_of_a_basket_are_shown(desk, client):
    index, _ = index_with_units()
    account = holder(desk, *((100, share) for share in members(index, 20)[:18]), basket=index)
    client.force_login(desk.user("officer"))

    assert "It passes the rulebook" in client.get(f"/securities/indices/{index.pk}/?date={DAY}").text
    assert "It is a qualifying basket" in client.get(f"/accounts/{account.pk}/?date={DAY}").text
    tested = client.get(f"/api/v1/index-tests/{index.pk}/?date={DAY}").json()
    assert (tested["qualifies"], tested["average_capitalization"]) == (True, "300000000.00")
    (basket,) = client.get(f"/api/v1/basket-tests/{account.pk}/?date={DAY}").json()["baskets"]
    assert (basket["cumulative_weight"], basket["incremental_margin"]) == ("90.000000", "2700.00")
    assert client.get(f"/api/v1/index-tests/{index.pk}/?date=2004-01-05").json()["qualifies"] is None


def test_a_positions_file_holds_a_basket_futures_and_a_commitment(desk):
    # The basket is 200 times the index: 1 % for tracking error against the futures, and 8 % on 6,000 of units.
    index, _ = index_with_units()
    series(product("IDF", index, 200, kind="future"), "future", price="600")
    tracking(security("IDF", "future"), index, "1")
    account = desk.account("INV", "inventory")
    rows = [
        "account,kind,symbol,expiry,quantity,basket",
        *(f"INV,asset,{share},,200,IDX" for share in members(index, 20)),
        "INV,,IDF 051216F,,-1,",
        f"INV,commitment,IDU,{DECEMBER},100,",
    ]
    assert not upload(desk, "positions", "\n".join(rows), participant=desk.alpha, date=DAY)
    assert requirement(account) == 1200 + 480


def test_each_export_can_be_sent_back_and_changes_nothing(desk, client):
    for routes in (house_routes, instrument_routes, rulebook_routes):
        routes.furnish(desk)
    call = desk.series("call", "120")
    SpecialRequirement.unscoped.create(reference="D-2", effective_from=DAY, series=call, rate="0.25", side="short")
    SpecialRequirement.unscoped.create(reference="D-3", effective_from=DAY, underlying=desk.usd, per_contract=5)
    administrator = desk.user("administrator")
    client.force_login(administrator)
    rules = ("rulebook-periods", "amended-parameters", "special-requirements", "house-rates")
    for kind in (*instrument_routes.TABLES, *rules):
        exported = client.get(reverse("uploads:export", args=[kind]), headers={"accept-language": "fr"})
        again = send(kind, exported.getvalue(), administrator)
        assert not errors(again), kind
        assert [list(outcomes) for outcomes in counts(again).values()] == [["unchanged"]], kind
