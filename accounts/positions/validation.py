"""What a row must satisfy to join the snapshot of a day. The admin, uploads and the API ask alike."""

from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from rates.calendar.days import OutsideCalendar
from rates.calendar.service import desk_calendar
from tabular.web.formats import worded


def validate_snapshot_day(day: date) -> None:
    try:
        is_open = desk_calendar().is_open(day)
    except OutsideCalendar as error:
        raise ValidationError(worded(error.message)) from None
    if not is_open:
        raise ValidationError(_("The exchange is closed that day. A snapshot is for a business day."))
    if day > timezone.localdate():
        raise ValidationError(_("This day is in the future."))
