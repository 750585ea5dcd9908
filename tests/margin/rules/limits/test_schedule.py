from datetime import date

import pytest

from margin.rules.limits.schedule import THRESHOLDS, Category, exemption_request_due, report_due, standard_limit
from rates.calendar.days import exchange_calendar

M = 1_000_000


@pytest.mark.parametrize(
    ("volume", "outstanding", "contracts", "paragraph"),
    [
        (None, 900 * M, 13_500, "a"),
        (20 * M - 1, 40 * M - 1, 13_500, "a"),
        (15 * M - 1, 900 * M, 13_500, "a"),
        (19 * M, None, 13_500, "a"),
        (20 * M, None, 22_500, "b"),
        (15 * M, 40 * M, 22_500, "b"),
        (40 * M - 1, 120 * M - 1, 22_500, "b"),
        (40 * M, 0, 31_500, "c"),
        (30 * M, 120 * M, 31_500, "c"),
        (60 * M, 240 * M - 1, 31_500, "c"),
        (80 * M, 0, 60_000, "d"),
        (60 * M, 240 * M, 60_000, "d"),
        (75 * M - 1, 300 * M, 60_000, "d"),
        (100 * M, 0, 75_000, "e"),
        (75 * M, 300 * M, 75_000, "e"),
    ],
)
@pytest.mark.parametrize("category", [Category.SHARE, Category.INDEX_UNIT])
def test_share_tiers(category, volume, outstanding, contracts, paragraph):
    limit = standard_limit(category, volume, outstanding)
    assert (limit.contracts, limit.article) == (contracts, f"6651 B) 1 {paragraph})")


@pytest.mark.parametrize(("category", "contracts"), [("debt", 8_000), ("index", 50_000), ("currency", 75_000)])
def test_volume_changes_no_other_limit(category, contracts):
    assert standard_limit(Category(category), 500 * M, 500 * M).contracts == contracts


def test_thresholds():
    assert {category.value: figure.contracts for category, figure in THRESHOLDS.items()} == {
        "share": 250,
        "debt": 250,
        "index_unit": 500,
        "index": 1_500,
        "currency": 500,
        "bond_future": 250,
        "acceptance_future": 300,
    }


@pytest.mark.parametrize(
    ("day", "due"),
    [
        ("2005-10-28", "2005-11-02"),
        ("2005-10-24", "2005-11-02"),
        ("2005-10-30", "2005-11-02"),
        ("2005-10-07", "2005-10-13"),  # Thanksgiving
        ("2008-03-20", "2008-03-26"),  # Good Friday ends the week on Thursday
        ("2005-12-23", "2005-12-30"),  # Christmas and Boxing Day fall on the Monday and Tuesday
    ],
)
def test_report_is_due_on_the_third_business_day(day, due):
    assert report_due(date.fromisoformat(day), exchange_calendar()) == date.fromisoformat(due)


def test_an_excess_on_friday_leaves_until_monday_to_ask():
    assert exemption_request_due(date(2005, 10, 28), exchange_calendar()) == date(2005, 10, 31)
