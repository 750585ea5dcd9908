from datetime import timedelta

from rates.calendar.days import SPOT_REACH
from rates.calendar.models import Holiday
from rates.models import AssetClass, Underlying
from rates.signals import announce_market_change, on_change


@on_change(Holiday)
def holiday_changed(holiday: Holiday) -> None:
    """Where a rulebook counts business days, a holiday decides which sums of currency are spot on the days before."""
    currencies = Underlying.objects.filter(asset_class=AssetClass.CURRENCY).values_list("pk", flat=True)
    announce_market_change(holiday.date - SPOT_REACH, holiday.date - timedelta(days=1), underlyings=currencies)
