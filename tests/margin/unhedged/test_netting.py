"""The netting across a firm's accounts, from its rows to its capital, its pages and its studies."""

from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from margin.dashboard.documents import capital_lines
from margin.runs.estimates import estimate
from margin.runs.models import ParticipantResult, Run
from tests.desk import DAY
from tests.margin.risk.conftest import Requests
from tests.securities import product, result, security, series

MILLION = 1_000_000


def capital(desk):
    return ParticipantResult.unscoped.get(participant=desk.alpha, date=DAY, is_current=True)


@pytest.fixture
def split(desk, euro):
    """Apart, the euro bears 300,000 + 60,000, and together 240,000. The threshold of concentration is 187,500."""
    with desk.working():
        long, short = desk.account("F1", "inventory"), desk.account("F2", "market_maker")
        desk.hold(long, 5 * MILLION, euro)
        desk.hold(short, -MILLION, euro)
    return long, short


def test_capital_is_charged_on_the_firms_net_position(desk, split):
    for found in (capital(desk), estimate(desk.alpha.pk, DAY)):
        assert (found.inventory_requirement, found.currency_netting) == (240_000, 120_000)
        assert (found.concentration_charge, found.excess) == (52_500, 750_000 - 240_000 - 52_500)
    assert [result(account).requirement for account in split] == [300_000, 60_000]
    amounts = [amount for _, amount in capital_lines(capital(desk))]
    assert amounts == [MILLION, 0, -250_000, -360_000, 120_000, 0, -52_500, 0, 457_500]


def test_each_line_of_the_netting_leads_to_what_makes_it_up(desk, split, client):
    client.force_login(desk.user("officer"))
    links = {label: url for label, _, url in client.get("/").context["capital_lines"]}
    assert "state=firm" in links["Inventory, account by account"]
    assert links["Currency netted across accounts"] == f"/unhedged/?date={DAY}&participant={desk.alpha.pk}"


def test_anothers_positions_do_not_net_with_the_firms(desk, euro):
    with desk.working():
        desk.hold(desk.account("F1", "inventory"), MILLION, euro)
        desk.hold(desk.account("P1", "permit_holder", name="Permit"), -MILLION, euro)
        desk.hold(desk.account("F1", "inventory", desk.beta), -MILLION, euro)
    for found in (capital(desk), estimate(desk.alpha.pk, DAY)):
        assert (found.inventory_requirement, found.currency_netting, found.netting) == (120_000, 0, None)


def test_an_account_under_a_scan_stays_apart_in_an_estimate_too(desk):
    requests, scanned = Requests(desk), desk.account("F2", "market_maker")
    requests.assume("2")
    requests.elect(scanned, "span")
    future = series(product("USF", desk.usd, 100_000, kind="future"), "future", price="1.20")
    with desk.working():
        desk.hold(scanned, -10, future)
        desk.hold(desk.account("F1", "inventory"), MILLION, desk.usd)
    for found in (capital(desk), estimate(desk.alpha.pk, DAY)):
        assert (found.inventory_requirement, found.currency_netting) == (24_000 + 36_000, 0)


def test_a_deficiency_is_not_certain_while_an_incomplete_account_may_offset_it(desk, euro):
    with desk.working():
        hedge = desk.account("F2", "inventory")
        desk.hold(desk.account("F1", "inventory"), 20 * MILLION, euro)
        desk.hold(hedge, -20 * MILLION, euro)
        desk.hold(hedge, 1, security("NOPRICE"))
    assert (capital(desk).standing, capital(desk).excess_at_most) == ("incomplete", 750_000)


def test_the_page_and_the_api_explain_it(desk, split, client):
    client.force_login(desk.user("officer"))
    page = client.get(f"/unhedged/{desk.alpha.pk}/EUR/").text
    assert all(text in page for text in ("4,000,000 × 1.5 × 4.00%", "$360,000.00", "$120,000.00", "$52,500.00"))
    (row,) = client.get("/api/v1/currency-margins/", {"date": DAY}).json()["results"]
    assert (row["firm_margin"], row["netted"]) == ("240000.00", "120000.00")


def test_it_is_reproduced_after_a_correction(desk, split, capsys):
    first = capital(desk)
    with desk.working():
        desk.close("EUR", "1.6")
    assert capital(desk).currency_netting == 128_000
    call_command("reproduce")
    assert "6 results were computed again, and all agree" in capsys.readouterr().out

    first.netting["currencies"][0]["saving"] = "120000.01"
    first.save(update_fields=["netting"])
    with pytest.raises(CommandError, match="1 of 6"):
        call_command("reproduce")


def test_a_change_in_it_has_a_part_of_its_own(desk, euro, split, client):
    earlier = Run.unscoped.first()
    with desk.working():
        desk.hold(split[1], -MILLION, euro)
    client.force_login(desk.user("officer"))
    runs = {"from": earlier.pk, "to": Run.unscoped.first().pk}
    assert "Currency netted across accounts" in client.get(f"/changes/participants/{desk.alpha.pk}/", runs).text
    found = client.get(f"/api/v1/participant-changes/{desk.alpha.pk}/", runs).json()
    moved = {part: Decimal(by["inventory_requirement"]) for part, by in found["parts"].items()}
    assert {part: by for part, by in moved.items() if by} == {"positions": 60_000, "netting": -120_000}
    assert sum(Decimal(by["total_margin"]) for by in found["parts"].values()) == -60_000 - 52_500
