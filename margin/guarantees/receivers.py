from accounts.signals import announce_book_change
from margin.guarantees.models import AccountGuarantee
from rates.signals import on_change


@on_change(AccountGuarantee)
def guarantee_changed(guarantee: AccountGuarantee) -> None:
    accounts = [guarantee.account_id, guarantee.guarantor_id]
    firm = guarantee.account.participant_id
    announce_book_change(firm, guarantee.effective_from, guarantee.effective_to, accounts=accounts)
