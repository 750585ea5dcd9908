"""ABC is at $20, so 100 shares need 1,000 under the rules."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError

from margin.house.figures import house_figure
from margin.house.methods import NAME
from margin.house.models import HouseRate, rate_choices
from margin.runs.methods import methods
from margin.runs.models import AccountResult, ParticipantResult
from margin.runs.reproduction import reproduce
from rates.models import MarginRate
from rates.products.models import ExchangeMargin
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY
from tests.securities import JANUARY, holder, index_with_units, members, product, result, security, series


@pytest.fixture
def share(desk):
    return security("ABC", close="20")


def add(desk, rate, participant=None, effective_from=DAY, **fields):
    with desk.working():
        return HouseRate.unscoped.create(
            participant=participant or desk.alpha, rate=rate, effective_from=effective_from, **fields
        )


def house(account):
    return house_figure(result(account))


def test_a_house_rate_is_shown_apart_and_changes_no_regulatory_figure(desk, share, client):
    account = holder(desk, (100, share), cash=-800)
    capital = ParticipantResult.unscoped.get(participant=desk.alpha, is_current=True)
    add(desk, 75, underlying=share)
    assert (result(account).requirement, result(account).deficiency) == (1000, 0)
    assert (house(account).surcharge, house(account).requirement, house(account).call) == (500, 1500, 300)
    assert ParticipantResult.unscoped.get(participant=desk.alpha, is_current=True) == capital
    assert all(same for _, same in reproduce(AccountResult.unscoped.all()))

    client.force_login(desk.user("officer"))
    assert "$1,500.00" in client.get(f"/accounts/{account.pk}/?date={DAY}").text
    assert client.get(f"/api/v1/house-figures/{result(account).pk}/").json()["call"] == "300.00"


def test_it_is_dated_and_its_own_participants(desk, share):
    account = holder(desk, (100, share))
    add(desk, 90, desk.beta, underlying=share)
    add(desk, 80, underlying=share, effective_from=DAY + timedelta(1))
    assert house(account) is None
    rate = add(desk, 60, underlying=share, effective_from=JANUARY)
    assert house(account).requirement == 1200
    with desk.working():
        rate.effective_to = DAY - timedelta(1)
        rate.save()
    assert house(account) is None


def test_a_regulatory_rate_that_overtakes_it_applies_and_it_can_still_be_ended(desk, share):
    other = security("DEF", close="20")
    account = holder(desk, (100, share), (100, other))
    rate = add(desk, 60, underlying=share)
    add(desk, 55, underlying=other)
    with desk.working():
        MarginRate.objects.create(underlying=share, effective_from=JANUARY, rate=100)
    assert house(account).requirement == 2000 + 1100
    rate.effective_to = DAY
    rate.full_clean()


def test_a_rate_of_the_rulebook_can_be_raised(desk, share):
    account = holder(desk, (-1, series(product("ABC", share), "call", "20", "1")))
    add(desk, 35, parameter="client_equity_rate")
    assert (result(account).requirement, house(account).requirement) == (500, 700)


def test_it_reaches_currency_options_and_cash(desk):
    account = holder(desk, (-1, desk.series("call", "120", "1.70")), (-1000, desk.usd))
    add(desk, 5, underlying=desk.usd)
    assert (result(account).requirement, house(account).requirement) == (360 + 36, 600 + 60)


def test_it_reaches_futures_and_the_missing_members_of_a_basket(desk):
    index, _ = index_with_units()
    shares, future = members(index, 20), series(product("IDF", index, 200, kind="future"), "future", price="600")
    ExchangeMargin.objects.create(product=future.product, effective_from=JANUARY, speculator=7000)
    futures = holder(desk, (1, future))
    basket = holder(desk, *((100, share) for share in shares[:18]), basket=index, number="A2")
    add(desk, 100, underlying=shares[-1])
    assert house(basket).surcharge == 1350  # half again of 5 % of 54,000
    add(desk, 10, underlying=index)
    assert house(futures).requirement == 12_000


@pytest.mark.parametrize(
    ("terms", "fault"),
    [
        ({"underlying": "ABC", "rate": 50}, "only goes upward. The regulatory rate that day is 50.00%"),
        ({"parameter": "currency_floor", "rate": "0.5"}, "only goes upward"),
        ({"parameter": "broad_index_rate", "rate": 30}, "has no such rate"),
        ({"parameter": "escrow_par_share", "rate": 95}, "not a valid choice"),
        ({"underlying": "ABC", "parameter": "equity_floor", "rate": 60}, "not both"),
    ],
)
def test_it_goes_only_upward(desk, share, terms, fault):
    terms = terms | {"underlying": share if "underlying" in terms else None}
    with pytest.raises(ValidationError, match=fault):
        HouseRate(participant=desk.alpha, effective_from=DAY, **terms).full_clean()


def test_no_choice_asks_less_as_it_rises():
    assert not [name for name, _ in rate_choices() if "loan" in name or "threshold" in name or "warning" in name]


def test_the_step_comes_before_any_that_replaces_the_strategy_figure():
    assert methods()[0].name == NAME


def test_an_officer_adds_corrects_and_deletes_only_the_firms_own(desk, share, client):
    client.force_login(desk.user("officer"))
    form = {"participant": desk.alpha.pk, "underlying": share.pk, "rate": "75", "effective_from": DAY}
    assert client.post("/house-rates/new/", form | {"participant": desk.beta.pk}).status_code == 200
    assert client.post("/house-rates/new/", form).status_code == 302
    assert client.post("/house-rates/new/", form).context["form"].errors
    rate = HouseRate.unscoped.get()
    assert "only goes upward" in client.post(f"/house-rates/{rate.pk}/", form | {"rate": "40"}).text
    client.post(f"/house-rates/{rate.pk}/delete/")
    assert not HouseRate.unscoped.exists()


def test_a_file_gives_both_kinds(desk, share):
    text = f"symbol,parameter,rate,date\nABC,,75%,{DAY}\n,equity_floor,10,{DAY}\n"
    assert not errors(send("house-rates", text, desk.user("officer"), participant=desk.alpha))
    assert sorted(HouseRate.unscoped.values_list("parameter", "rate")) == [("", 75), ("equity_floor", 10)]


def test_the_calls_of_a_whole_firm_are_listed(desk, share, client):
    for number, cash in (("OWES", "-800.10"), ("EXACT", "-500"), ("RICH", "0")):
        holder(desk, (100, share), number=number, cash=cash)
    add(desk, 75, underlying=share)
    client.force_login(desk.user("officer"))
    [call] = client.get(f"/api/v1/house-calls/?date={DAY}").json()["results"]
    assert (call["regulatory_requirement"], call["requirement"], call["call"]) == ("1000.00", "1500.00", "300.10")
    page = client.get(f"/house-calls/?date={DAY}").text
    assert ("OWES" in page, "$300.10" in page, "EXACT" in page) == (True, True, False)
    exported = b"".join(client.get(f"/house-calls/?date={DAY}&export=csv").streaming_content).decode()
    assert exported.splitlines()[1].endswith("1000.00,1500.00,1199.90,300.10,no")


@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31"])
def test_an_absurd_date_gives_no_server_error(desk, client, day):
    client.force_login(desk.user("officer"))
    rate = {"participant": desk.alpha.pk, "underlying": desk.usd.pk, "rate": "50", "effective_from": day}
    assert client.post("/api/v1/house-rates/", rate, "application/json").status_code < 500
