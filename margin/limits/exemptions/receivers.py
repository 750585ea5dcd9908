from margin.limits.exemptions.service import forgive_after_closing
from rates.calendar.models import Holiday
from rates.signals import on_change


@on_change(Holiday)
def holiday_changed(holiday: Holiday) -> None:
    forgive_after_closing(holiday.date)
