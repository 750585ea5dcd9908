"""The accounts that a file of positions or cash names. A row that gives an account's type may open it."""

from typing import Any

from simple_history.utils import bulk_create_with_history

from accounts.models import Account, AccountType, Client, Participant
from accounts.uploads.kinds.book import ACCOUNT_TYPE_NAMES
from accounts.uploads.kinds.daily import Check
from tabular.columns import Choice, Column, Text
from tabular.kinds.fields import in_both_languages
from tabular.kinds.load import Load
from tabular.kinds.references import unknown
from tabular.problems import BadValue
from tabular.wording import N_, Message

# A portfolio file tells only clients from the firm. The first type of each is the one that a new account gets.
_BROAD_TYPES = {
    "client": (AccountType.CLIENT_MARGIN, AccountType.CLIENT_CASH),
    "firm": tuple(each for each in AccountType if each not in Account.CLIENT_TYPES),
}


def opening_columns() -> tuple[Column, Column]:
    labels = {each.value: in_both_languages(each.label) for each in AccountType}
    exact = {value: (english, *ACCOUNT_TYPE_NAMES.get(value, ())) for value, (english, _) in labels.items()}
    types = Choice(
        {"client": ("customer",), "firm": ("house", "participant", "participant agréé"), **exact},
        french={"firm": "firme"} | {value: french for value, (_, french) in labels.items()},
    )
    return (
        Column(
            "account_type",
            types,
            en=("Account type",),
            fr=("Type de compte",),
            help=N_("Opens an account that is not on record."),
        ),
        Column(
            "holder",
            Text(40),
            en=("Holder", "client"),
            fr=("Titulaire", "détenteur"),
            help=N_("The client of an account that the file opens."),
        ),
    )


class AccountsNamed:
    """A new account has a provisional key below zero until `open_new` writes it."""

    def __init__(self, load: Load) -> None:
        self._load = load
        self._known: dict[int, dict[str, tuple[int, str]]] = {}
        self._new: list[tuple[Participant, str, str, str | None]] = []

    def key(self, participant: Participant, values: dict[str, Any]) -> int:
        if participant.pk not in self._known:
            rows = Account.unscoped.filter(participant=participant).order_by().values_list("number", "pk", "type")
            self._known[participant.pk] = {number: (key, kind) for number, key, kind in rows.iterator()}
        known, number, stated = self._known[participant.pk], values["account"], values.get("account_type")
        if number not in known:
            known[number] = self._open(participant, number, stated, values.get("holder"))
        key, kind = known[number]
        if stated and kind not in _BROAD_TYPES.get(stated, (stated,)):
            raise BadValue(Message("This account's type is {type}.", type=str(kind)), "account_type")
        return key

    @property
    def check(self) -> Check:
        return ("account", "account_type"), lambda participant, _day, values: self.key(participant, values)

    def is_client(self, participant: Participant, number: str) -> bool:
        return self._known[participant.pk][number][1] in Account.CLIENT_TYPES

    def _open(self, participant: Participant, number: str, stated: str | None, holder: str | None) -> tuple[int, str]:
        load = self._load
        if not stated or (load.user and not load.user.has_perms(["accounts.add_account", "accounts.add_client"])):
            raise unknown(number, "account")
        kind = _BROAD_TYPES.get(stated, (stated,))[0]
        if kind in (*Account.CLIENT_TYPES, AccountType.PERMIT_HOLDER):
            holder = holder or number
        self._new.append((participant, number, kind, None if kind == AccountType.INVENTORY else holder))
        load.count(Account, "added")
        load.describe(Message("The account {number} is new, of type {type}.", number=number, type=str(kind)))
        return -len(self._new), kind

    def open_new(self) -> dict[int, int]:
        """Write the new accounts and any holder who is new too. Returns their keys by their provisional ones."""
        if not self._new:
            return {}
        load = self._load
        on_record = Client.unscoped.filter(participant__in=self._known).values_list("participant", "reference", "pk")
        clients = {(participant_id, reference): key for participant_id, reference, key in on_record.iterator()}
        holders = dict.fromkeys((participant.pk, holder) for participant, _, _, holder in self._new if holder)
        new_clients = [
            Client(participant_id=participant_id, reference=holder, name=holder)
            for participant_id, holder in holders
            if (participant_id, holder) not in clients
        ]
        if new_clients:
            load.count(Client, "added", len(new_clients))
            load.note(Message("New clients are known only by their reference. Send their names and addresses too."))
        if load.preview:
            return {}
        history = {"batch_size": 1000, "default_user": load.user, "default_change_reason": load.reason}
        for client in bulk_create_with_history(new_clients, Client, **history):
            clients[client.participant_id, client.reference] = client.pk
        accounts = [
            Account(
                participant=owner, number=number, type=kind, client_id=clients[owner.pk, holder] if holder else None
            )
            for owner, number, kind, holder in self._new
        ]
        return {-at: each.pk for at, each in enumerate(bulk_create_with_history(accounts, Account, **history), 1)}
