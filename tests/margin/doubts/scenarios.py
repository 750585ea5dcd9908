"""A firm with $750,000 above its minimum, and shares that bear 50 % of their value."""

from datetime import date
from decimal import Decimal

from accounts.models import Account
from accounts.positions.snapshots import new_version
from margin.doubts.confirming import CODES, confirm
from margin.findings.models import Finding
from margin.runs.models import ParticipantResult
from tests.desk import DAY

MON, TUE, WED = (date(2005, 10, day) for day in (24, 25, 26))
DAYS = (DAY, MON, TUE)


def send(desk, day, rows, cash=None, firm=None):
    """Replace a day's positions by (account number, quantity, what) rows. Accounts that start with F are the firm's."""
    firm = firm or desk.alpha

    def account(number):
        known = Account.unscoped.filter(participant=firm, number=number).first()
        return known or desk.account(number, "inventory" if number[0] == "F" else "client_margin", firm)

    with desk.working():
        for kind in ("positions", "cash"):
            new_version(firm.pk, day, kind, None)
        for number, quantity, what in rows:
            desk.hold(account(number), quantity, what, day)
        for number, amount in (cash or {}).items():
            desk.cash(account(number), amount, day)


def closes(desk, symbol, *values):
    with desk.working():
        for day, value in zip(DAYS, values, strict=False):
            desk.close(symbol, Decimal(value), day)


def capital(desk, day, firm=None):
    return ParticipantResult.unscoped.get(participant=firm or desk.alpha, date=day, is_current=True)


def doubts(desk, day, firm=None):
    return [str(doubt.message) for doubt in capital(desk, day, firm).doubted]


def queue():
    return list(Finding.unscoped.filter(kind__in=CODES, closed_on=None).order_by("opened_on"))


def is_open(kind):
    return Finding.unscoped.filter(kind=kind, closed_on=None).exists()


def confirm_first(desk, role="regulator"):
    with desk.working():
        confirm(queue()[0], desk.user(role), "Checked with the firm.")
