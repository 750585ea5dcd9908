from datetime import date

from accounts.edits import announce_accounts, announce_clients, announce_letters
from accounts.models import Account, CapitalFigure, Client, FormerAccount, FormerClient
from accounts.signals import announce_book_change
from rates.signals import on_change, on_edit


@on_change(CapitalFigure)
def capital_changed(figure: CapitalFigure) -> None:
    announce_book_change(figure.participant_id, figure.date, None, accounts=[])


@on_change(Client)
def client_changed(client: Client) -> None:
    announce_clients([client])


@on_change(Account)
def account_changed(account: Account) -> None:
    announce_accounts([account])


@on_edit(Account)
def account_edited(before: Account, after: Account) -> None:
    announce_letters([(before, after)])


@on_change(FormerAccount)
def former_account_changed(former: FormerAccount) -> None:
    if account := Account.unscoped.filter(pk=former.record_id).first():
        announce_book_change(account.participant_id, date.min, former.until, accounts=[account.pk])


@on_change(FormerClient)
def former_client_changed(former: FormerClient) -> None:
    if client := Client.unscoped.filter(pk=former.record_id).first():
        client.changed_from = date.min
        announce_clients([client])
