from accounts.jobs import enqueue
from margin.contracts.models import ContractTerms, Eligibility, Fixing
from margin.contracts.tasks import check
from rates.signals import announce_market_change, on_change


@on_change(Fixing)
def fixing_changed(fixing: Fixing) -> None:
    announce_market_change(fixing.date, None, underlyings=[fixing.underlying_id])
    enqueue(check)


def terms_changed(row: ContractTerms | Eligibility) -> None:
    enqueue(check)


on_change(ContractTerms)(terms_changed)
on_change(Eligibility)(terms_changed)
