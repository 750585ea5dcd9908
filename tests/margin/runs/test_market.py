"""From the desk's records to a figure, class by class. Each amount is worked out beside its test."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from accounts.models import Account
from accounts.positions.models import Cover, Issuer
from margin.rulebooks.models import RulebookPeriod
from margin.rules.instruments import Clearing
from margin.rules.rulebooks import BOURSE_2006
from margin.runs.inputs import inputs_of
from margin.runs.market import Market
from rates.models import Close, MarginRate
from rates.products.models import ExchangeMargin, Price
from rates.securities.models import Bond, IndexUnit, ReducedMargin, TakeOverBid
from tests.desk import DAY, DECEMBER
from tests.securities import (
    JANUARY,
    MARCH,
    articles,
    gaps,
    holder,
    index_with_units,
    open_findings,
    product,
    requirement,
    result,
    security,
    series,
    tracking,
)

YESTERDAY = DAY - timedelta(days=1)


@pytest.mark.parametrize(("type", "reduced"), [("client_margin", 600), ("inventory", 500)])
def test_a_share_has_the_reduced_rate_only_while_it_is_on_the_list(desk, type, reduced):
    share = security("ABC", close="20")
    account = holder(desk, (100, share), type=type)
    assert requirement(account) == 1000
    with desk.working():
        listing = ReducedMargin.objects.create(underlying=share, effective_from=JANUARY, effective_to=DAY)
    assert requirement(account) == reduced
    with desk.working():
        listing.effective_to = YESTERDAY
        listing.save()
    assert requirement(account) == 1000


@pytest.mark.parametrize(("sought", "expected"), [(100, 20), (50, 270)])
def test_a_bid_lends_against_a_call_and_a_raised_bid_replaces_the_first(desk, sought, expected):
    # The call is worth 520, all of it required. The bid assures 500, for the part that it seeks.
    share = security("ABC", close="24.90")
    account = holder(desk, (1, series(product("ABC", share), "call", "20", "5.20")))
    assert requirement(account) == 520
    with desk.working():
        TakeOverBid.objects.create(underlying=share, effective_from=JANUARY, price=22, sought=100)
        TakeOverBid.objects.create(underlying=share, effective_from=DAY, price=25, sought=sought)
    assert requirement(account) == expected


def test_units_offset_an_index_option_once_they_have_an_index_and_a_tracking_rate(desk):
    # Apart, each needs 8 % of 60,000. Together they need it once, plus 1 % for tracking error.
    index, units = index_with_units()
    account = holder(desk, (1000, units), (-1, series(product("IDO", index), "call", "600", "10")))
    assert requirement(account) == 9600
    with desk.working():
        tracking(index, units, "1")
    assert (requirement(account), articles(account)) == (5400, ["9109 a)"])
    with desk.working():
        IndexUnit.objects.get().delete()
    assert requirement(account) == 9600


def test_units_of_a_sector_index_are_a_sector_product(desk):
    index, units = index_with_units()
    index.is_sector = True
    index.save()
    assert Market(DAY, "ciro").underlying(units.pk).sector


def test_a_canada_bond_goes_by_its_term_and_one_with_no_issuer_needs_a_published_rate(desk):
    bond = security("B15", "bond", "105")
    account = holder(desk, (1000, bond))
    assert gaps(account) == "There is no margin rate for B15. Its maturity and its issuer are not on record."
    with desk.working():
        terms = Bond.objects.create(underlying=bond, maturity=date(2015, 6, 1), is_canada=True)
    assert requirement(account) == 4200
    with desk.working():
        terms.is_canada = False
        terms.save()
    assert "type of issuer is not on record" in gaps(account)
    with desk.working():
        MarginRate.objects.create(underlying=bond, effective_from=JANUARY, rate=10)
    assert requirement(account) == 10_500


def test_a_treasury_bill_bears_one_per_cent_a_year(desk):
    bill = security("TB", "treasury_bill", "99.50")
    Bond.objects.create(underlying=bill, maturity=DAY + timedelta(days=73), is_canada=True)
    assert requirement(holder(desk, (1000, bill))) == 199


def test_a_firms_short_bond_option_takes_the_rate_of_the_bonds_term(desk):
    bond = security("B10", "bond", "100")
    Bond.objects.create(underlying=bond, maturity=date(2010, 6, 1), is_canada=True)
    call = series(product("OBK", bond, 250), "call", "100", "1")
    assert requirement(holder(desk, (-1, call), type="inventory")) == Decimal("437.50")  # 1.75 % of 25,000


def test_a_warrant_needs_its_value_if_its_shares_need_more(desk):
    warrants = series(product("ABC.WT", security("ABC", close="20"), 1, kind="warrant"), "warrant", "19", "1.80")
    assert requirement(holder(desk, (1000, warrants))) == 1800


def test_a_warrant_bears_the_rate_published_under_its_own_symbol_and_not_its_shares(desk):
    share = security("ABC", close="20", rate="30")
    own, plain = (series(product(name, share, 1, kind="warrant"), "warrant", "12", "9") for name in ("ABC.W", "ABC"))
    account = holder(desk, (1000, own), (1000, plain))
    with desk.working():
        security("ABC.W", rate="100")
    assert requirement(account) == 9000 + 6000


def test_an_over_the_counter_option_has_no_loan_value_for_a_client(desk):
    # Listed, it would need its time value of 50, and 1,000 of the 1,500 by which it is in the money.
    private = product("ABC-OTC", security("ABC", close="20"), clearing_house="otc")
    account = holder(desk, (1, series(private, "call", "5", "15.50")))
    assert (requirement(account), articles(account)) == (1550, ["9501"])


def test_an_option_on_an_american_share_is_converted_once(desk):
    # 25 % of US$5,000, at 1.20.
    share = security("XYZ", close="50", currency=desk.usd)
    call = series(product("XYZ", share, clearing_house="occ"), "call", "50", "2")
    account = holder(desk, (-1, call), cash=0)
    assert (requirement(account), result(account).equity) == (1500, -240)
    assert Market(DAY, "bourse-2006").contract(call.pk).clearing is Clearing.OCC
    with desk.working():
        desk.close("USD", "1.25")
    assert requirement(account) == Decimal("1562.50")


@pytest.mark.parametrize(("type", "found"), [("client_margin", 1), ("sponsor", 0)])
def test_only_a_clients_short_sponsored_option_is_a_finding(desk, type, found):
    put = series(product("SPN", security("ABC", close="20"), is_sponsored=True), "put", "20", "1")
    account = holder(desk, (-1, put), type=type)
    assert requirement(account) > 0
    assert len(open_findings("short_sponsored_option")) == found
    with desk.working():
        desk.hold(account, 1, put)
    assert not open_findings("short_sponsored_option")


def test_a_commitment_is_margined_and_adds_nothing_to_equity(desk):
    _, units = index_with_units()
    account = holder(desk, (1000, units), type="inventory", cash=0, is_commitment=True, maturity=DECEMBER)
    assert (requirement(account), result(account).equity, articles(account)) == (4800, 0, ["9210"])


@pytest.fixture
def futures(desk):
    desk.index, desk.units = index_with_units()
    desk.futures = product("IDF", desk.index, 200, kind="future")
    desk.december = series(desk.futures, "future", price="602")
    desk.march = series(desk.futures, "future", price="605", expiry=MARCH)
    ExchangeMargin.objects.create(
        product=desk.futures, effective_from=JANUARY, speculator=7000, hedger=6000, spread=500
    )
    return desk


def test_futures_take_the_tables_outright_hedger_and_spread_margins(futures):
    account = holder(futures, (3, futures.december), (-1, futures.march), cash=0)
    assert (requirement(account), result(account).equity) == (14_500, 0)
    with futures.working():
        account.is_hedger = account.is_correction = True
        account.save()
    assert requirement(account) == 12_500


def test_the_table_is_dated_and_a_month_may_have_its_own_row(futures):
    account = holder(futures, (1, futures.december), (1, futures.march))

    def publish(day, speculator, expiry=None):
        with futures.working():
            ExchangeMargin.objects.create(
                product=futures.futures, effective_from=day, speculator=speculator, expiry=expiry
            )
        return requirement(account)

    assert publish(DAY + timedelta(days=1), 9000) == 14_000
    assert publish(YESTERDAY, 7500, MARCH) == 14_500
    assert publish(DAY, 8000) == 16_000
    assert publish(DAY, 8100, MARCH) == 16_100


def test_futures_track_through_the_price_series_that_bears_their_symbol(futures):
    tracking(security("IDF", "future"), futures.units, "1.5")
    account = holder(futures, (-1, futures.december), (2000, futures.units))
    assert (requirement(account), articles(account)) == (1800, ["9125"])


def test_currency_futures_are_priced_in_dollars(desk):
    contract = series(product("USF", desk.usd, 100_000, kind="future"), "future", price="1.2050")
    ExchangeMargin.objects.create(product=contract.product, effective_from=JANUARY, speculator=5000)
    assert Market(DAY, "bourse-2006").contract(contract.pk).price == Decimal("1.205")


def test_an_option_follows_the_price_of_its_futures(desk):
    rate = security("BA3", "interest_rate")
    months = product("BAF", rate, 2500, kind="future")
    series(months, "future", price="90", expiry=MARCH)
    december = series(months, "future")
    ExchangeMargin.objects.create(product=months, effective_from=JANUARY, speculator=1000)
    options = product("BAO", rate, 2500, kind="future_option", futures=months)
    call = series(options, "call", "96.5", "0.10", expiry=date(2005, 11, 18))
    Price.objects.filter(series=call).update(volatility=1)
    account = holder(desk, (-1, call))
    assert "and a price" in gaps(account)
    with desk.working():
        Price.objects.create(series=december, date=DAY, value="96.5")
    option = result(account).explanation.inputs().positions[0].instrument
    assert (option.future.expiry, option.future.price, option.volatility) == (DECEMBER, 96.5, Decimal("0.01"))
    assert requirement(account) > 0
    with desk.working():
        ExchangeMargin.objects.create(product=options, effective_from=JANUARY, speculator=800)
    assert requirement(account) == 800


def test_a_later_month_never_stands_in_for_futures_that_are_not_on_record(futures):
    futures.december.prices.all().delete()
    futures.december.delete()
    call = series(product("IDP", futures.index, 200, kind="future_option", futures=futures.futures), "call", "600", "9")
    assert Market(DAY, "bourse-2006").contract(call.pk).future.price is None


def test_a_gap_says_why_there_is_no_rate(desk):
    account = holder(desk, (-1, series(product("IDO", security("IDX", "index", "600")), "call", "600", "10")))
    assert gaps(account).startswith("There is no margin rate for IDX. The history of IDX is too short")


def test_a_gap_says_why_a_close_is_withheld(desk):
    index = security("IDX", "index", rate="8")
    account = holder(desk, (-1, series(product("IDO", index), "call", "600", "10")))
    assert gaps(account) == "There is no price for IDX."
    with desk.working():
        Close.objects.create(underlying=index, date=YESTERDAY, value=600)
        Close.objects.create(underlying=index, date=DAY, value=6000)
    assert gaps(account) == f"There is no price for IDX. {Market(DAY, 'bourse-2006').quotes[index.pk].doubt}"


def test_gathering_takes_the_same_queries_however_many_the_accounts(futures, django_assert_max_num_queries):
    options = product("IDP", futures.index, 200, kind="future_option", futures=futures.futures)
    for number in range(40):
        account = futures.account(f"N{number}")
        futures.hold(account, 1, series(options, "call", str(580 + number), "9"))
        futures.hold(account, 100, security(f"S{number}", close="10"))
    accounts = list(Account.unscoped.values_list("pk", flat=True))
    with django_assert_max_num_queries(41):
        assert len(list(inputs_of(futures.alpha.pk, accounts, Market(DAY, "bourse-2006"), BOURSE_2006))) == 40


def test_an_empty_account_is_gathered_on_request(desk):
    held, empty = holder(desk), desk.account("EMPTY")
    desk.hold(held, 1, desk.usd)
    books = inputs_of(desk.alpha.pk, [empty.pk], Market(DAY, "bourse-2006"), BOURSE_2006, include_empty=True)
    assert [(book.account_id, book.account.positions) for book in books] == [(empty.pk, ())]


@pytest.mark.parametrize(("market_value", "expected"), [(None, 0), (13_201, 0), (13_200, 360)])
def test_under_ciro_escrowed_paper_counts_at_its_market_value(desk, market_value, expected):
    # It must be worth over 110 % of 12,000.
    RulebookPeriod.objects.create(rulebook="ciro", effective_from=JANUARY)
    put = desk.series("put", "120", "1")
    account = holder(desk, (-1, put))
    with desk.working():
        Cover.unscoped.create(
            account=account,
            reference="R1",
            kind="escrow",
            series=put,
            issuer=Issuer.objects.create(name="Bank", kind="bank", approved_on=JANUARY),
            amount=14_000,
            market_value=market_value,
            deposited_on=DAY,
            securities_mature_on=MARCH,
            is_accepted=True,
        )
    assert requirement(account) == expected
