from datetime import date
from typing import Any

from rest_framework import serializers

from rates.calendar.days import FIRST_YEAR, LAST_YEAR, OutsideCalendar
from tabular.web.formats import worded


class DayField(serializers.DateField):
    """A day that the exchange's calendar covers."""

    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        if not FIRST_YEAR <= day.year < LAST_YEAR:
            raise serializers.ValidationError(worded(OutsideCalendar(day).message))
        return day
