"""After any uploads, edits and deletions, the desk shows what a fresh one would, given the final data.

For a longer run, set the seeds and the steps of each: `ORDER_SEEDS=40 ORDER_STEPS=60 pytest` with this file.
"""

import os
import random
from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction
from django.forms import model_to_dict

from accounts.models import CapitalFigure, Client
from accounts.positions.models import Position
from margin.findings.models import Finding
from margin.limits.holders.models import HolderGroup, Member
from margin.limits.models import Total
from margin.rulebooks.models import RulebookPeriod
from margin.runs.models import AccountResult, ParticipantResult
from rates.models import MarginRate, Underlying
from rates.products.models import Price
from tests.accounts.uploads.sending import errors, send

SEEDS, STEPS = int(os.environ.get("ORDER_SEEDS", 2)), int(os.environ.get("ORDER_STEPS", 16))
DAYS = [date(2005, 10, day) for day in (20, 21, 24)]
MONTH_END = date(2005, 9, 30)
CALL = "USX 051216C120.00"
# Two clients with 40,000 calls each are within the limit apart, and over it together.
QUANTITIES = {("A", CALL): [-1000, 40_000, 80_000], ("B", CALL): [-10, 40_000], ("F", "XYZ"): [1000, 30_000]}
ASSETS = [200_000, 262_000, 700_000, 90_000_000]


class Firm:
    """One firm's data, as plain values and on the desk. Each step changes both; `load` sends it all to a fresh desk."""

    def __init__(self, desk, chance):
        self.desk, self.chance = desk, chance
        self.call = desk.series("call", "120")
        self.share = Underlying.objects.create(symbol="XYZ", asset_class="equity", name_en="XYZ").pk
        MarginRate.objects.create(underlying_id=self.share, effective_from=MONTH_END, rate=50)
        self.clients = [desk.account(number).client_id for number in "AB"]
        desk.account("F", "inventory")
        self.group = HolderGroup.unscoped.create(name="Family", participant=desk.alpha)
        self.positions, self.cash, self.capital = {}, {}, {}
        self.prices, self.closes = dict.fromkeys(DAYS, "1.70"), dict.fromkeys(DAYS, "10")
        self.facts = dict.fromkeys(DAYS, ("client_margin", self.clients[1]))
        self.ciro_from = self.grouped_from = None
        self.in_us_dollars = False
        for day in DAYS:
            desk.close("USD", "1.2000", day)
            self._put_market(day)

    def upload_positions(self, day):
        self.positions[day] = {key: self.chance.choice(choices) for key, choices in QUANTITIES.items()}
        self._put_positions(day)

    def edit_position(self, day):
        if held := self.positions.get(day):
            key = self.chance.choice(sorted(held))
            row = Position.unscoped.get(snapshot__date=day, snapshot__is_current=True, account__number=key[0])
            if len(held) == len(QUANTITIES) and self.chance.random() < 0.4:
                del held[key]
                row.delete()
            else:
                row.quantity = held[key] = self.chance.choice(QUANTITIES[key])
                row.save()

    def upload_cash(self, day):
        self.cash[day] = {number: self.chance.choice([-50_000, 1000, 600_000]) for number in "AB"}
        self._put_cash(day)

    def upload_capital(self, day):
        day = self.chance.choice([MONTH_END, day])
        self.capital[day] = self.chance.choice(ASSETS)
        self._put_capital(day)

    def move_or_delete_capital(self, day):
        if self.capital:
            old = self.chance.choice(sorted(self.capital))
            row, assets = CapitalFigure.unscoped.get(participant=self.desk.alpha, date=old), self.capital.pop(old)
            if day in self.capital or day == old:
                row.delete()
            else:
                row.date, self.capital[day] = day, assets
                row.save()

    def edit_market(self, day):
        self.prices[day] = self.chance.choice([None, "1.60", "1.80"])
        self.closes[day] = self.chance.choice(["9.80", "10.20"])
        self._put_market(day)

    def move_rulebook(self, day):
        self.ciro_from = None if day == self.ciro_from else day
        self._put_rulebook()

    def move_group(self, day):
        self.grouped_from = None if day == self.grouped_from else day
        self._put_group()

    def correct_currency(self, day):
        self.in_us_dollars = not self.in_us_dollars
        self._put_currency()

    def change_account(self, day):
        every = [(kind, client) for kind in ("client_margin", "client_cash", "market_maker") for client in self.clients]
        old = self.facts[DAYS[-1]]
        new = self.chance.choice([each for each in every if each != old])
        is_correction = self.chance.random() < 0.4
        if is_correction:
            day = min(each for each in DAYS if all(self.facts[later] == old for later in DAYS if later >= each))
        self.facts |= {each: new for each in DAYS if each >= day}
        self._put_account(new, None if is_correction else day)

    def step(self):
        steps = [
            *[self.upload_positions, self.upload_capital, self.change_account] * 2,
            *[self.edit_position, self.upload_cash, self.move_or_delete_capital, self.edit_market],
            *[self.move_rulebook, self.move_group, self.correct_currency],
        ]
        return self.chance.choice(steps), self.chance.choice(DAYS)

    def fill_gaps(self):
        for day in DAYS:
            if day not in self.cash:
                self.upload_cash(day)
            if self.prices[day] is None:
                self.prices[day] = "1.70"
                self._put_market(day)

    def load(self):
        """Send the standing data, then each day in its turn."""
        with self.desk.working():
            self._put_rulebook(), self._put_group(), self._put_currency()
            for day in sorted(self.capital):
                self._put_capital(day)
            for before, day in zip([None, *DAYS], DAYS, strict=False):
                if self.facts[day] != self.facts.get(before):
                    self._put_account(self.facts[day], before and day)
        for day in DAYS:
            with self.desk.working():
                self._put_market(day)
                if day in self.cash:
                    self._put_cash(day)
                if day in self.positions:
                    self._put_positions(day)

    def _send(self, kind, header, rows, day=None):
        text = "\n".join([header, *(",".join(map(str, row)) for row in rows)])
        assert errors(send(kind, text, participant=self.desk.alpha, date=day)) == []

    def _put_positions(self, day):
        self._send("positions", "account,symbol,quantity", [(*key, n) for key, n in self.positions[day].items()], day)

    def _put_cash(self, day):
        self._send("cash", "account,amount", self.cash[day].items(), day)

    def _put_capital(self, day):
        self._send(
            "capital", "net_allowable_assets,minimum_capital,other_margin", [(self.capital[day], 250_000, 0)], day
        )

    def _put_market(self, day):
        self.desk.close("XYZ", self.closes[day], day)
        if self.prices[day]:
            self.desk.series("call", "120", self.prices[day], day=day)
        else:
            Price.objects.filter(series=self.call, date=day).delete()

    def _put_rulebook(self):
        periods = RulebookPeriod.objects.filter(effective_from__in=DAYS)
        if self.ciro_from:
            period = periods.first() or RulebookPeriod(rulebook="ciro")
            period.effective_from = self.ciro_from
            period.save()
        else:
            periods.delete()

    def _put_group(self):
        for client in self.clients:
            place = {"group": self.group, "participant": self.desk.alpha, "client_id": client}
            if self.grouped_from:
                Member.unscoped.update_or_create(**place, defaults={"joined_on": self.grouped_from})
            else:
                Member.unscoped.filter(**place).delete()

    def _put_currency(self):
        share = Underlying.objects.get(pk=self.share)
        share.currency = self.desk.usd if self.in_us_dollars else None
        share.save()

    def _put_account(self, facts, since):
        row = ("B", facts[0], Client.unscoped.get(pk=facts[1]).reference, since or "", "" if since else "yes")
        self._send("accounts", "number,type,client,effective_from,is_correction", [row])


def figures():
    def amounts(row):
        return {name: value for name, value in model_to_dict(row).items() if isinstance(value, Decimal | bool)}

    accounts, firms = (model.unscoped.filter(is_current=True) for model in (AccountResult, ParticipantResult))
    totals = Total.unscoped.values_list("date", "holder", "side", "counted", "allowed", "status")
    return {
        **{(row.date, row.account.number): amounts(row) for row in accounts},
        **{row.date: (row.standing, row.run.rulebook, amounts(row)) for row in firms},
        **{row[:3]: row[3:] for row in totals},
    }


def open_findings():
    """A restatement records the order of arrival, so it is left out."""
    rows = Finding.unscoped.filter(closed_on=None).exclude(kind="restatement").order_by("kind", "key")
    return list(rows.values_list("kind", "key", "opened_on", "last_seen_on", "amount"))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_order_of_arrival_does_not_matter(desk, seed):
    chance, ends_complete = random.Random(seed), seed % 3 != 2
    with desk.working():
        firm = Firm(desk, chance)
    first_steps = [(step, day) for day in DAYS for step in (firm.upload_positions, firm.upload_cash)]
    with transaction.atomic():
        for step, day in [*chance.sample(first_steps, 5), *(firm.step() for _ in range(STEPS))]:
            print(step.__name__, day)
            with desk.working():
                step(day)
        if ends_complete:
            with desk.working():
                firm.fill_gaps()
        shown, found = figures(), open_findings()
        transaction.set_rollback(True)

    assert not ParticipantResult.unscoped.exists()
    firm.load()
    assert shown
    assert shown == figures()
    if ends_complete:
        assert found == open_findings()
    else:
        # Missing data never closes a finding, so the desk may have kept some that a fresh one cannot see.
        assert {each[:2] for each in found} >= {each[:2] for each in open_findings()}
