from datetime import date
from decimal import Decimal

import pytest

from rates.models import Close, Underlying
from rates.uploads import Closes, Underlyings
from tabular.kinds.load import Load
from tabular.writer import csv_chunks


def upload(kind, text, **options):
    load = Load(text.encode(), **options)
    kind.load(load)
    return load


def stored(symbol):
    return {close.date.day: close.value for close in Close.objects.filter(underlying__symbol=symbol)}


def test_closes_are_added_and_corrected_and_unknown_series_are_named(desk):
    done = upload(
        Closes(), "date,USD,EUR,BRL\n2005-10-20,1.19,1.43,0.5\n2005-10-21,1.21,,0.5\n", user=desk.user("clerk")
    )
    assert (stored("USD"), stored("EUR")) == ({20: Decimal("1.19"), 21: Decimal("1.21")}, {20: Decimal("1.43")})
    assert +done.counts["rates.close"] == {"added": 2, "changed": 1}
    assert "USD, 2005-10-21: 1.2 becomes 1.21." in map(str, done.changes)
    assert "BRL" in str(done.notes[0])
    assert Close.objects.get(date=date(2005, 10, 21)).history.first().history_user == desk.user("clerk")


def test_a_preview_writes_nothing_and_warns_of_an_inverted_quote(desk):
    done = upload(Closes(), "date,USD\n2005-10-24,0.8333\n", preview=True)
    assert stored("USD") == {21: Decimal("1.2")}
    assert "looks like an inverted quote" in str(done.notes[0])


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2005-10-25,0", "Row 3, column USD: A close of 0 is impossible"),
        ("2005-10-25,1200000", "under a million"),
        ("2150-10-26,1.2", "in the future"),
    ],
)
def test_one_bad_close_refuses_the_file(desk, row, words):
    assert words in str(upload(Closes(), f"date,USD\n2005-10-24,1.2\n{row}\n").problems[0])
    assert len(stored("USD")) == 1


@pytest.mark.parametrize("language", ["en", "fr"])
def test_an_export_reads_back_unchanged(desk, language):
    desk.close("JPY", "0.010234567")
    kind = Closes()
    headers = [column.heading(language) for column in kind.written_columns]
    text = b"".join(csv_chunks(headers, kind.export(None, None, None), language)).decode()
    assert +upload(kind, text).counts["rates.close"] == {"unchanged": 2}


def test_underlyings(desk):
    assert upload(Underlyings(), "symbol,class,name,currency\nspx,index,An index,USD\n").problems == []
    assert Underlying.objects.get(symbol="SPX").currency == desk.usd
