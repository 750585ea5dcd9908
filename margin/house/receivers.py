from accounts.signals import announce_book_change
from margin.house.models import HouseRate
from rates.signals import on_change


@on_change(HouseRate)
def house_rate_changed(rate: HouseRate) -> None:
    # It also replaces an earlier rate beyond its own last day.
    announce_book_change(rate.participant_id, rate.effective_from, None)
