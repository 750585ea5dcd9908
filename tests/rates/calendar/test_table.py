from datetime import date

import pytest
from django.core.exceptions import ValidationError

from rates.calendar import reference
from rates.calendar.models import Holiday
from rates.calendar.service import desk_bank_calendar, desk_calendar

THANKSGIVING, ORDINARY = date(2005, 10, 10), date(2005, 10, 12)


def test_corrections_hold_and_survive_an_upgrade(desk):
    Holiday.objects.filter(date=THANKSGIVING).update(exchange_closed=False)
    Holiday.objects.create(date=ORDINARY, name_en="Power failure", bank_closed=False)
    reference.load()
    assert [desk_calendar().is_open(day) for day in (THANKSGIVING, ORDINARY)] == [True, False]
    assert [desk_bank_calendar().is_open(day) for day in (THANKSGIVING, ORDINARY)] == [False, True]


def test_years_beyond_the_table_keep_the_shipped_holidays(desk):
    assert not desk_calendar().is_open(date(2099, 12, 25))


def test_every_shipped_holiday_has_a_french_name(desk):
    assert not Holiday.objects.filter(name_fr="")


def test_a_holiday_is_neither_moved_nor_deleted(desk, client):
    holiday = Holiday.objects.get(date=THANKSGIVING)
    client.force_login(desk.user("administrator"))
    assert client.delete(f"/api/v1/holidays/{holiday.pk}/").status_code == 405
    holiday.date = ORDINARY
    with pytest.raises(ValidationError, match="keeps its date"):
        holiday.full_clean()


def test_the_page_lists_a_year(desk, client):
    client.force_login(desk.user("officer"))
    page = client.get("/holidays/", {"year": 2008}).text
    assert "Mar 21, 2008" in page
    assert "2009</td>" not in page
