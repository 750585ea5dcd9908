from datetime import date

import pytest

from rates.calendar.days import OutsideCalendar, bank_calendar, exchange_calendar

day = date.fromisoformat


@pytest.mark.parametrize(
    ("when", "exchange", "bank"),
    [
        ("2005-10-21", True, True),
        ("2005-10-22", False, False),
        ("2008-03-21", False, False),  # Good Friday
        ("2008-03-24", True, True),  # Easter Monday
        ("2005-06-24", True, True),  # Saint-Jean-Baptiste
        ("2005-11-11", True, False),  # Remembrance Day
        ("2007-11-12", True, False),  # the same, on a Sunday
        ("2008-02-18", False, True),  # Family Day, before the Bank kept it
        ("2013-02-18", False, False),
        ("2008-12-17", True, True),  # Toronto's computer failure
        ("2020-09-30", True, True),
        ("2023-10-02", True, False),  # Truth and Reconciliation, on a Saturday
    ],
)
def test_the_exchange_and_the_bank_keep_their_own_days(when, exchange, bank):
    assert exchange_calendar().is_open(day(when)) is exchange
    assert bank_calendar().is_open(day(when)) is bank


@pytest.mark.parametrize(
    ("start", "count", "end"),
    [
        ("2005-10-28", 3, "2005-11-02"),
        ("2005-12-23", 1, "2005-12-28"),
        ("2005-12-28", -1, "2005-12-23"),
        ("2005-10-07", 2, "2005-10-12"),
        ("2005-10-21", 0, "2005-10-21"),
    ],
)
def test_counting_skips_weekends_and_holidays(start, count, end):
    assert exchange_calendar().add(day(start), count) == day(end)
    assert exchange_calendar().days_between(day(start), day(end)) == count


def test_next_and_previous_from_a_closed_day():
    assert exchange_calendar().next(day("2008-03-21")) == day("2008-03-24")
    assert exchange_calendar().previous(day("2008-03-23")) == day("2008-03-20")


@pytest.mark.parametrize("when", ["2008-03-17", "2008-03-21", "2008-03-23"])
def test_the_week_of_good_friday_ends_on_thursday(when):
    assert exchange_calendar().last_of_week(day(when)) == day("2008-03-20")


@pytest.mark.parametrize(("start", "count"), [("2001-12-24", 1), ("2002-01-02", -1), ("9999-12-31", 1)])
def test_a_year_without_known_holidays_is_refused(start, count):
    with pytest.raises(OutsideCalendar, match="2002 to 2100"):
        exchange_calendar().add(day(start), count)
