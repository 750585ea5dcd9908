from decimal import Decimal

from accounts.models import CapitalFigure
from margin.changes import sides
from margin.runs.requests import request_run
from rates.models import Close, MarginRate, Underlying
from tests.margin.changes.days import FRIDAY, MONDAY, moved, of_participant


def report(participant, assets, other=0):
    CapitalFigure.unscoped.create(
        participant=participant, date=MONDAY, net_allowable_assets=assets, minimum_capital=250_000, other_margin=other
    )


def test_the_total_moves_with_inventory_deficiencies_and_reported_figures(desk, writer):
    with desk.working():
        inventory, rich = desk.account("INV", "inventory"), desk.account("RICH")
        for day in (FRIDAY, MONDAY):
            desk.hold(inventory, -2, desk.call, day)
            desk.hold(rich, -100, desk.call, day)
        # Monday's price would have left it short, had it not paid in.
        desk.cash(rich, 50_000)
        desk.cash(rich, 200_000, MONDAY)
        report(desk.alpha, 990_000, other=300)
    change = of_participant(desk.alpha)
    assert moved(change, "inventory_requirement") == {"prices": 30, "rates": 250}
    total = {"prices": 4280, "rates": 1500, "positions": 1000, "cash": -2000, "reported": 300}
    assert moved(change, "total_margin") == total
    assert moved(change, "excess") == {part: -amount for part, amount in total.items()} | {"reported": -10_300}
    assert [(each.number, each.before, each.after) for each in change.movers] == [("A1", 0, 4500), ("INV", 720, 1000)]


def test_an_account_that_becomes_incomplete_is_missing_data_and_no_relief(desk, writer):
    with desk.working():
        inventory, put = desk.account("INV", "inventory"), desk.series("put", "120", "1.00")
        for day in (FRIDAY, MONDAY):
            desk.hold(inventory, -2, put, day)
    change = of_participant(desk.alpha)
    assert moved(change, "inventory_requirement") == {"missing": -720}
    assert (change.movers[1].after, change.movers[1].change) == (None, None)
    assert "could not be computed" in " ".join(map(str, change.gaps))


def test_a_day_without_positions_is_not_split(desk, writer):
    tuesday = MONDAY.replace(day=25)
    with desk.working():
        request_run(tuesday, desk.alpha.pk)
    change = of_participant(desk.alpha)
    assert (change.period.later.date, change.after, change.parts) == (tuesday, None, {})


def test_concentration_follows_the_margins_of_clients_who_charge_nothing_themselves(desk):
    """The threshold is a quarter of 750,000, then of 650,000. The client's pesos need 10 % of their value."""
    peso, client = Underlying.objects.get(symbol="MXN"), desk.account("A1")
    with desk.working():
        MarginRate.objects.create(underlying=peso, effective_from=FRIDAY, rate=10)
        for day, close, units in ((FRIDAY, "0.10", 20_000_000), (MONDAY, "0.11", 25_000_000)):
            Close.objects.create(underlying=peso, date=day, value=Decimal(close))
            desk.hold(client, units, peso, day)
            desk.cash(client, 0, day)
        report(desk.alpha, 900_000)
    change = of_participant(desk.alpha)
    assert change.before.concentration_charge == 200_000 - 187_500
    assert moved(change, "total_margin") == {"prices": 20_000, "positions": 55_000, "reported": 25_000}
    assert not change.movers


def test_accounts_that_did_not_change_are_not_computed_again(desk, writer, monkeypatch):
    with desk.working():
        desk.hold(desk.account("INV", "inventory"), -2, desk.call, MONDAY)
    monkeypatch.setattr(sides.Sides, "pair", spy := _spy(sides.Sides.pair))
    later = of_participant(desk.alpha).period.later
    spy.accounts.clear()
    assert moved(of_participant(desk.alpha, later=later.pk), "total_margin") == {"positions": 1000}
    assert spy.accounts == ["INV"]


def _spy(pair):
    def spy(self, before, after):
        spy.accounts.append((before or after).account.number)
        return pair(self, before, after)

    spy.accounts = []
    return spy
