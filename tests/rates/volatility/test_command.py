import json
from decimal import Decimal

import pytest

from rates.volatility.command import main


@pytest.fixture
def run(tmp_path, capsys):
    def run(content, *more, series="USD", day="2005-01-03", rate="1%"):
        (tmp_path / "closes.csv").write_text(content)
        try:
            status = main([str(tmp_path / "closes.csv"), "--series", series, "--date", day, "--rate", rate, *more])
        except SystemExit as error:
            status = error.code
        return status, *capsys.readouterr()

    return run


def test_the_figures_use_closes_up_to_the_date(run, path):
    status, out, _ = run(path([*path.swings(260), 30, -100]).csv(), "--json", rate="0,3 %")
    figures = json.loads(out)
    assert status == 0
    assert (figures["interval"], figures["rounded_interval"]) == ("2.1764", "2.25")  # 0.5 × √(20/19) × 3√2
    assert figures["offside_days"] == 59
    assert figures["surcharged_rate"] == "0.60"  # two swings of 0.5 apart, the price has slipped a little


def test_a_table_for_people(run, path):
    assert "Margin interval                   2.1764 %" in run(path(path.swings(260)).csv())[1]


def test_the_table_in_french(run, path):
    said = run(path(path.swings(260)).csv(), "--language", "fr")[1]
    assert "Intervalle de marge 2,1764 %" in " ".join(said.split())


def test_tracking_error(run, path):
    index, units = path([0] * 260, start="500"), path(path.swings(260), start="50")
    rows = "".join(f"{day},{index.closes[day]},{units.closes[day]}\n" for day in index.days)
    _, out, _ = run("date,TX60,XIU\n" + rows, "--against", "XIU", "--json", series="TX60")
    assert json.loads(out)["interval"] == "2.1764"


@pytest.mark.parametrize(
    ("price", "words"), [("0", "must be above zero"), ("0.8", "inverted quote"), ("125", "change of unit")]
)
def test_a_bad_close_is_named_and_gives_no_rate(run, path, price, words):
    prices = path(path.swings(260))
    prices.closes[prices.days[100]] = Decimal(price)
    status, out, error = run(prices.csv())
    assert (status, out) == (2, "")
    assert error.startswith("Row 102, column USD: ")
    assert words in error


def test_a_bad_close_that_is_not_used_is_only_noted(run, path):
    prices = path(path.swings(270))
    prices.closes[prices.days[3]] = Decimal(0)
    status, _, error = run(prices.csv(), day="2005-01-17")
    assert status == 0
    assert "outside the closes used" in error


def test_a_gap_is_refused_until_confirmed(run, path):
    prices = path(path.swings(270))
    for day in prices.days[100:110]:
        del prices.closes[day]
    assert "gap" in run(prices.csv(), day="2005-01-17")[2]
    assert run(prices.csv(), "--confirm", str(prices.days[110]), day="2005-01-17")[0] == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"day": "2004-12-31"}, "too short"),
        ({"day": "2005-06-01"}, "last close is on 2005-01-03"),
        ({"day": "someday"}, "not a date"),
        ({"series": "EUR"}, "no series EUR. It has: USD"),
        ({"rate": "0.03"}, "ambiguous"),
        ({"rate": "0%"}, "not above zero"),
    ],
)
def test_refusals(run, path, options, words):
    status, out, error = run(path(path.swings(260)).csv(), **options)
    assert (status, out) == (2, "")
    assert words in error
