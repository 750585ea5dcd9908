"""Rule Nine on options over the counter. Values and normal margins are in `book.py`."""

import pytest

from margin.rules.instruments import (
    Style,
)
from tests.margin.rules.book import (
    CLIENT,
    DECEMBER,
    FIRM,
    MARCH,
    OTC,
    SEPTEMBER,
    XYZ,
    call,
    expect,
    only_line,
    put,
    required,
)

# What is held; then a client's and a firm's article, stated amount and, where it differs, requirement.
CASES = {
    "a long call over the counter": ([call(1, XYZ, 45, 6, SEPTEMBER, **OTC)], ("9501", 600), ("9501", 350)),
    "one priced under $1": ([call(1, XYZ, 49.5, 0.90, **OTC)], ("9501", 90), ("9501", 90)),
    "a short call over the counter: 1,500 − 500": ([call(-1, XYZ, 55, 1, **OTC)], ("9501", 1100, 1000), ("9501", 1000)),
    "a far one: a quarter of 30 % of 3,000": ([put(-1, XYZ, 30, 0.05, **OTC)], ("9501", 230, 225), ("9501", 0)),
}


@pytest.mark.parametrize(("positions", "client", "firm"), CASES.values(), ids=CASES)
def test_each_article(positions, client, firm):
    assert only_line(CLIENT, *positions) == expect(*client)
    assert only_line(FIRM, *positions) == expect(*firm)


@pytest.mark.parametrize(
    ("long", "short", "offset"),
    [
        ((Style.AMERICAN, MARCH), (Style.AMERICAN, DECEMBER), True),
        ((Style.EUROPEAN, DECEMBER), (Style.EUROPEAN, DECEMBER), True),
        ((Style.AMERICAN, DECEMBER), (Style.EUROPEAN, DECEMBER), True),
        ((Style.EUROPEAN, MARCH), (Style.EUROPEAN, DECEMBER), False),
        ((Style.EUROPEAN, DECEMBER), (Style.AMERICAN, DECEMBER), False),
    ],
)
def test_european_legs_over_the_counter(long, short, offset):
    legs = call(1, XYZ, 50, 3, long[1], style=long[0], **OTC), call(-1, XYZ, 52, 1.50, short[1], style=short[0])
    assert (required(FIRM, *legs) == 0) is offset
