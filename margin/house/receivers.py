from accounts.signals import announce_book_change
from margin.house.models import HouseRate
from rates.signals import on_change


@on_change(HouseRate)
def house_rate_changed(rate: HouseRate) -> None:
    # No last day: the rate replaces an earlier one even after its own end.
    announce_book_change(rate.participant_id, rate.effective_from, None)
