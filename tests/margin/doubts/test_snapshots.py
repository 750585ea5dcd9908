from itertools import permutations

import pytest

from accounts.models import Account
from accounts.positions.models import UnusedRow
from margin.limits.models import Total
from margin.runs.models import AccountResult
from tabular.wording import Message
from tests.desk import DAY
from tests.margin.doubts.scenarios import DAYS, MON, TUE, capital, closes, confirm_first, doubts, is_open, queue, send
from tests.margin.limits.scenarios import file
from tests.securities import security


@pytest.fixture
def book(desk):
    """Three accounts that need $300,000 each, against the firm's $750,000."""
    share = security("XYZ")
    closes(desk, "XYZ", 50, 50, 50)
    return [(f"F{number}", 12_000, share) for number in range(3)]


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_positions_cut_short_end_no_deficiency_in_any_order(desk, book, order):
    for index in order:
        send(desk, DAYS[index], book[:1] if index else book)
    assert doubts(desk, TUE)[-1] == "The positions of 2005-10-25 lack 2 of the 3 accounts of 2005-10-21."
    assert [(capital(desk, day).excess, capital(desk, day).standing) for day in DAYS] == [
        (-150_000, "deficient"),
        (450_000, "deficient"),
        (450_000, "deficient"),
    ]
    assert [each.opened_on for each in queue()] == [MON, TUE]
    assert is_open("capital_deficiency")


def test_confirming_one_day_clears_the_days_like_it(desk, book):
    for day in DAYS:
        send(desk, day, book if day == DAY else book[:1])
    confirm_first(desk)
    assert [capital(desk, day).standing for day in DAYS] == ["deficient", "sound", "sound"]
    assert not (queue())
    assert not (is_open("capital_deficiency"))
    send(desk, MON, [("F0", 1, book[0][2])])
    assert doubts(desk, MON)


def test_the_missing_rows_end_the_doubt_on_every_account(desk, book):
    send(desk, DAY, book)
    send(desk, MON, book[:1])
    with desk.working():
        desk.hold(Account.unscoped.get(number="F1"), 100, book[0][2], MON)
    assert not (queue())
    assert not (AccountResult.unscoped.filter(is_current=True, doubts__isnull=False))


@pytest.mark.parametrize(
    ("again", "cause"),
    [
        (lambda book: book * 2, "Most rows of the positions of 2005-10-24 are there more than once."),
        (
            lambda book: [(number, 2 * quantity, what) for number, quantity, what in book],
            "Most positions of 2005-10-24 are exactly twice those of 2005-10-21.",
        ),
    ],
)
def test_every_row_twice(desk, book, again, cause):
    send(desk, DAY, book)
    send(desk, MON, again(book))
    assert doubts(desk, MON) == [cause]
    send(desk, MON, book)
    assert (doubts(desk, MON), queue()) == ([], [])


@pytest.mark.parametrize(
    ("cash", "cause"),
    [
        ({"C1": -10}, "The cash of 2005-10-24 lacks 2 of the 3 accounts of 2005-10-21."),
        ({"C1": -20, "C2": -40, "C3": -60}, "Most cash balances of 2005-10-24 are exactly twice those of 2005-10-21."),
    ],
)
def test_cash_cut_short_or_doubled(desk, cash, cause):
    send(desk, DAY, [], {"C1": -10, "C2": -20, "C3": -30})
    send(desk, MON, [], cash)
    assert doubts(desk, MON) == [cause]
    assert desk.alpha.findings.filter(kind="client_deficiency", closed_on=None).count() == 3


def test_positions_cut_short_end_no_breach(desk):
    call = desk.series("call", "120")
    rows = [("C1", 600, call), ("C2", 1, call), ("C3", 900_000, call)]
    send(desk, DAY, rows)
    send(desk, MON, rows[:1])
    assert is_open("limit_breach")
    assert Total.unscoped.get(date=MON).is_provisional
    confirm_first(desk)
    assert not (is_open("limit_breach"))
    assert not (Total.unscoped.get(date=MON).is_provisional)


def test_a_row_set_aside_ends_no_breach_and_the_report_says_so(desk, client):
    call, thursday = desk.series("call", "120"), DAY.replace(day=20)
    send(desk, thursday, [("C1", 900_000, call)])
    account = Account.unscoped.get(number="C1")
    with desk.working():
        snapshot = desk.hold(account, 600, call).snapshot
        UnusedRow.unscoped.create(snapshot=snapshot, account=account, row=2, cause=Message("Expired.").to_json())
    assert is_open("limit_breach")
    version = file(desk)
    said = "These figures are provisional. Rows of the positions that were set aside, and are not counted: 1."
    assert [str(Message.from_json(each)) for each in version.caveats] == [said]
    client.force_login(desk.user("regulator"))
    assert said in client.get(version.get_absolute_url()).text
