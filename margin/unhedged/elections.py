from datetime import date

from margin.unhedged.models import CurrencyElection


def elections_on(participant_id: int, day: date) -> CurrencyElection:
    """The choices in force. A participant that has made none has elected nothing."""
    made = CurrencyElection.unscoped.filter(participant=participant_id, effective_from__lte=day)
    return made.order_by("effective_from").last() or CurrencyElection(participant_id=participant_id)
