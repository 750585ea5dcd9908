from accounts.models import Account, CapitalFigure, Client
from accounts.scoping import scope
from accounts.signals import announce_book_change
from rates.signals import on_change


@on_change(CapitalFigure)
def capital_changed(figure: CapitalFigure) -> None:
    announce_book_change(figure.participant_id, figure.date, None, accounts=[])


@on_change(Client)
def client_changed(client: Client) -> None:
    with scope(client.participant_id):
        held = Account.scoped.filter(client=client.pk).values_list("pk", flat=True)
    announce_book_change(client.participant_id, None, None, accounts=held)


@on_change(Account)
def account_changed(account: Account) -> None:
    announce_book_change(account.participant_id, None, None, accounts=[account.pk])
