from accounts.signals import announce_book_change
from margin.unhedged.models import CurrencyElection
from rates.signals import on_change


@on_change(CurrencyElection)
def election_changed(election: CurrencyElection) -> None:
    announce_book_change(election.participant_id, election.effective_from, None)
