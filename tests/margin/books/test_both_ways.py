"""A file means the same to `margindesk calculate` and to the desk."""

import json
from decimal import Decimal

import pytest
from django.urls import reverse

from margin.portfolio.calculate import main
from margin.runs.models import AccountResult
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY
from tests.margin.books.random_books import brokers_book, explicit_book

FIGURES = ("requirement", "equity", "deficiency")


@pytest.fixture
def both_ways(desk, tmp_path, capsys):
    def both_ways(text):
        (tmp_path / "book.csv").write_text(text)
        (tmp_path / "usd.csv").write_text("underlying,underlying_price,margin_rate\nUSD,1.2,3%\n")
        status = main([str(tmp_path / "book.csv"), "--date", str(DAY), "--market", str(tmp_path / "usd.csv"), "--json"])
        out, err = capsys.readouterr()
        assert status == 0, err
        calculated = {
            each["account"]: tuple(each[name] and Decimal(each[name]) for name in FIGURES)
            for each in json.loads(out)["accounts"]
        }
        with desk.working():
            assert errors(send("book", text, desk.user("officer"), date=DAY)) == []
        stored = AccountResult.unscoped.filter(is_current=True).values_list("account__number", *FIGURES)
        return calculated, {number: tuple(figures) for number, *figures in stored}

    return both_ways


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("book", [explicit_book, brokers_book])
def test_a_random_book_gives_the_same_figures(both_ways, desk, client, book, seed):
    calculated, stored = both_ways(book(seed))
    assert stored == calculated
    assert sum(figures[0] is not None for figures in stored.values()) > len(stored) / 2
    assert send("book", book(seed), desk.user("officer"), date=DAY).state == "unchanged"
    client.force_login(desk.user("officer"))
    exported = client.get(reverse("uploads:export", args=["book"]), {"date": DAY, "format": "csv"}).getvalue()
    again = send("book", exported, desk.user("officer"))
    assert (errors(again), again.state) == ([], "unchanged")


def test_an_option_over_the_counter_stays_so(both_ways):
    """A client's long option over the counter needs its whole value: 100 × 10,000 × 8.8 cents."""
    header = "account,account_type,kind,underlying,expiry,strike,quantity,price,clearing"
    calculated, stored = both_ways(f"{header}\nA,client,call,USD,2006-12-15,113,100,8.8,otc")
    assert stored["A"][0] == calculated["A"][0] == 88_000


def test_a_forward_priced_as_calculate_prices_it(both_ways):
    """3 % of 120,000, and a year's term risk of 1 %."""
    calculated, stored = both_ways(
        "account,account_type,kind,underlying,expiry,quantity,price\nF,firm,forward,USD,2006-10-21,100000,1.19"
    )
    assert stored["F"][0] == calculated["F"][0] == 4800
