from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.utils import translation

from tabular.web import formats
from tabular.wording import Message, Money, Percent


@pytest.mark.parametrize(
    ("show", "value", "english", "french"),
    [
        (formats.money, Decimal("1234.565"), "$1,234.57", "1 234,57 $"),
        (formats.money, Decimal("0.125"), "$0.13", "0,13 $"),
        (formats.money, Decimal("-0.125"), "−$0.13", "−0,13 $"),
        (formats.money, Decimal("-0.004"), "$0.00", "0,00 $"),
        (formats.money, 0, "$0.00", "0,00 $"),
        (formats.money, "120", "$120.00", "120,00 $"),
        (formats.money, Decimal(10**27) + Decimal(1), "$1" + ",000" * 8 + ",001.00", "1" + " 000" * 8 + " 001,00 $"),
        (formats.money, None, "—", "—"),
        (formats.percent, Decimal(3), "3.00%", "3,00 %"),
        (formats.percent, Decimal("2.363300"), "2.3633%", "2,3633 %"),
        (formats.number, Decimal("-10000.00"), "−10,000", "−10 000"),
        (formats.number, Decimal("1.2050"), "1.205", "1,205"),
        (formats.day, date(2005, 12, 16), "Dec 16, 2005", "16 déc. 2005"),
        (formats.moment, datetime(2005, 10, 22, 2, 5, tzinfo=UTC), "Oct 21, 2005, 22:05", "21 oct. 2005, 22 h 05"),
        (formats.shown, Money("1.2055"), "$1.2055", "1,2055 $"),
        (formats.shown, False, "No", "Non"),
    ],
)
def test_each_language_has_its_own_figures(show, value, english, french):
    assert show(value) == english
    with translation.override("fr"):
        assert " ".join(show(value).split()) == french
        assert show in (formats.day, formats.moment) or " " not in show(value), "a figure never breaks across lines"


def test_a_stored_message_is_worded_when_shown():
    stored = Message("{name}: {amount}, {rate}", name="{rate}", amount=Money(1200), rate=Percent(3)).to_json()
    assert formats.worded(stored) == "{rate}: $1,200.00, 3.00%"
