"""The manual's sample files are read as their pages say."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from accounts.positions.models import Position
from margin.crosses.models import Cross
from margin.findings.models import Finding
from margin.portfolio.calculate import main
from rates.models import Close
from tests.desk import DAY
from tests.manual.blocks import BLOCKS, ROOT
from tests.securities import holder, product, requirement, result, security, series

ALPHAS_DAY = f"--participant ALPHA --date {DAY}"
(SPREAD,) = (block.text for block in BLOCKS if block.marked("saved as") == "portfolio.csv")


@pytest.fixture
def calculate(margindesk):
    def run(text, options=f"--date {DAY}"):
        Path("portfolio.csv").write_text(text, "utf-8")
        return json.loads(margindesk(f"calculate portfolio.csv --json {options}"))

    return run


def test_the_readme_shows_its_example_file(example):
    assert example == (ROOT / "docs/examples/broker.csv").read_text("utf-8")


def test_a_portfolio_file(example, calculate):
    (account,) = calculate(example, "--date 2026-11-23")["accounts"]
    # Covered calls need half the shares' $10,143. Equity is that value, less $150 of calls and a $6,000 loan.
    assert (account["requirement"], account["equity"]) == ("5071.50", "3993.00")


def test_a_market_file(example, calculate):
    Path("market.csv").write_text(example)
    (account,) = calculate("symbol,quantity\nZUSA,100", f"--date {DAY} --market market.csv")["accounts"]
    # 100 × 52.91 × 1.4362, of which 30 %. A client's share at that rate bears no currency margin.
    assert (account["equity"], account["requirement"]) == ("7598.93", "2279.68")


def test_the_json_of_calculate(example, calculate):
    assert calculate(SPREAD) == json.loads(example)


def test_a_strike_in_dollars(example, capsys):
    Path("portfolio.csv").write_text(SPREAD.replace("120.00", "1.20"))
    assert main(["portfolio.csv", "--date", str(DAY)]) == 2
    assert capsys.readouterr() == ("", example)


def test_the_officers_book(example, upload, desk):
    upload("book", example, ALPHAS_DAY)
    stored = result(desk.alpha.accounts.get(number="0042"))
    # Ten calls at the money need 3 % of $120,000. Equity is $2,500 less $1,700 of premiums.
    assert (stored.requirement, stored.equity) == (3600, 800)


def test_special_requirements(example, upload, desk):
    account = holder(desk, (-10, desk.series("call", "120", "1.00")))
    upload("special-requirements", example)
    assert requirement(account) == 3600 + 10 * 10 + 10 * 100 + 1000


def test_futures_margins(example, upload, desk):
    futures = product("SXF", security("TX60", "index", close="600"), unit=200, kind="future")
    account = holder(desk, (1, series(futures, "future", price="600")))
    upload("futures-margins", example)
    assert requirement(account) == 7500


def test_a_basket_and_a_commitment(example, upload, desk):
    for symbol, asset_class in {"ABC": "equity", "DEF": "equity", "TX60": "index", "XIU": "index_unit"}.items():
        security(symbol, asset_class, close="50")
    desk.account("INV", "inventory")
    upload("positions", example, ALPHAS_DAY)
    held = Position.unscoped.order_by("quantity").values_list("underlying__symbol", "basket__symbol", "quantity")
    assert list(held) == [("DEF", "TX60", 800), ("ABC", "TX60", 1200), ("XIU", None, 50000)]


def test_crosses(example, upload):
    upload("crosses", example, "--participant ALPHA")
    assert Cross.unscoped.count() == 3
    assert not Finding.unscoped.exists()


def test_files_of_closes(examples, upload):
    security("XIU", "index_unit")
    for text in examples:
        upload("closes", text)
    closes = dict(Close.objects.filter(date=DAY).values_list("underlying__symbol", "value"))
    assert closes == {"USD": Decimal("1.185"), "EUR": Decimal("1.423"), "XIU": Decimal("57.8")}
