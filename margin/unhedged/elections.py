from datetime import date

from accounts.scoping import in_scope
from margin.unhedged.models import CurrencyElection


@in_scope
def elections_on(participant_id: int, day: date) -> CurrencyElection:
    """The choices in force. A participant that has made none has elected nothing."""
    made = CurrencyElection.scoped.filter(effective_from__lte=day)
    return made.order_by("effective_from").last() or CurrencyElection(participant_id=participant_id)
