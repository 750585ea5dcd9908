"""The accounts that a book or a file of positions names, and what its rows say of them and of their clients."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from simple_history.utils import bulk_create_with_history

from accounts.models import Account, AccountType, Client, FormerAccount, Participant
from accounts.signals import clients_written
from margin.portfolio.accounts import CLIENTS_ASSUMED
from margin.portfolio.assumptions import Assumptions
from margin.portfolio.words import HOME_CURRENCY, SIDE_OF_ACCOUNT_TYPE
from rates.models import Underlying
from tabular.batches import batches
from tabular.kinds.fields import in_both_languages
from tabular.kinds.load import Load
from tabular.kinds.references import unknown
from tabular.kinds.storing import signed, signed_in_bulk
from tabular.problems import BadValue
from tabular.wording import N_, Message

# The type that a new account gets from a word that does not name one of the desk's own.
_OPENED_AS = {"client": AccountType.CLIENT_MARGIN, "registered": AccountType.CLIENT_CASH, "firm": AccountType.INVENTORY}
_FACTS = ("account_type", "holder", "client_name", "counterparty", "hedger", "gross_margin_exempt", "base_currency")
_LONGEST = {"account": 40, "holder": 40, "client_name": 200}


@dataclass(slots=True)
class _Named:
    key: int  # below zero until a new account is written
    type: str | None  # on record
    row: int
    facts: dict[str, Any] = field(default_factory=dict)

    @property
    def final_type(self) -> str | None:
        stated = self.facts.get("account_type")
        return self.type or _OPENED_AS.get(stated or "", stated)


class AccountsNamed:
    """The accounts that a file names.

    A row that gives an account's type may open it. With `is_a_book`, any row may, and updates what is on record.
    """

    def __init__(self, load: Load, assumptions: Assumptions | None = None, *, is_a_book: bool = False) -> None:
        self._load, self._assumptions, self._is_a_book = load, assumptions or Assumptions(), is_a_book
        self._recorded: dict[int, dict[str, tuple[int, str]]] = {}
        self._named: dict[tuple[Participant, str], _Named] = {}
        self._new = 0
        self._first_days: dict[int, date] = {}  # of each participant's rows; what they say applies from then
        self._last: tuple[Any, ...] = ()
        self._may_open = not load.user or load.user.has_perms(["accounts.add_account", "accounts.add_client"])

    def key(self, participant: Participant, values: Mapping[str, Any], row: int = 0, day: date | None = None) -> int:
        """Return the key of a row's account, and take in what the row says of it. Raises `BadValue`."""
        number = values["account"]
        if day and day < self._first_days.get(participant.pk, date.max):
            self._first_days[participant.pk] = day
        named = self._named.get((participant, number)) or self._meet(participant, number, row)
        said = (named.key, *map(values.get, _FACTS))
        if said != self._last:
            for key, value in zip(_FACTS, said[1:], strict=True):
                if value is not None:
                    self._settle(named, key, value)
            self._last = said
        return named.key

    def is_client(self, participant: Participant, number: str) -> bool:
        return self._named[participant, number].final_type in Account.CLIENT_TYPES

    def _day(self, participant_id: int) -> date:
        return self._first_days.get(participant_id) or timezone.localdate()

    def _former(self, participant_id: int) -> QuerySet[FormerAccount]:
        return FormerAccount.on(self._day(participant_id)).filter(record__participant=participant_id)

    def _meet(self, participant: Participant, number: str, row: int) -> _Named:
        if participant.pk not in self._recorded:
            rows = Account.scoped.filter(participant=participant).order_by().values_list("number", "pk", "type")
            then = dict(self._former(participant.pk).values_list("record", "type"))
            self._recorded[participant.pk] = {
                number: (key, then.get(key, kind)) for number, key, kind in rows.iterator()
            }
        if recorded := self._recorded[participant.pk].get(number):
            named = _Named(*recorded, row)
        else:
            has_types = self._load.has_column("account_type")
            if not (self._may_open and (has_types or self._is_a_book)):
                raise unknown(number, "account")
            _check_length("account", number)
            self._new += 1
            named = _Named(-self._new, None, row)
            if not has_types:
                self._assumptions.note(CLIENTS_ASSUMED)
                named.facts["account_type"] = "client"
        self._named[participant, number] = named
        return named

    def _settle(self, named: _Named, key: str, value: Any) -> None:
        _check_length(key, value)
        if key == "account_type":
            side = SIDE_OF_ACCOUNT_TYPE[value]
            if named.type and side != SIDE_OF_ACCOUNT_TYPE[named.type]:
                raise BadValue(
                    Message("This account's type is {type}.", type=_in_words(AccountType(named.type).label)), key
                )
            earlier = named.facts.setdefault(key, value)
            agrees = SIDE_OF_ACCOUNT_TYPE[earlier] == side
            # Some rows of a margin account may sit in its cash side.
            if agrees and value == AccountType.CLIENT_MARGIN:
                named.facts[key] = value
        else:
            agrees = named.facts.setdefault(key, value) == value
        if not agrees:
            raise BadValue(Message("Row {row} of the same account says otherwise.", row=named.row), key)

    def check(self) -> None:
        """Refuse each new account whose rows, taken together, do not say enough."""
        for (_, number), named in self._named.items():
            is_foreign = named.facts.get("base_currency", HOME_CURRENCY) != HOME_CURRENCY
            if named.final_type is None and self._is_a_book:
                self._load.refuse(named.row, "account_type", Message("Say whether the account is client or firm."))
            elif named.final_type is None:
                self._load.refuse(named.row, "account", unknown(number, "account").cause)
            elif is_foreign and named.final_type not in Account.CLIENT_TYPES:
                cause = Message("Only a client's account can be kept in a foreign currency.")
                self._load.refuse(named.row, "base_currency", cause)

    def base_currencies(self) -> Iterator[tuple[Participant, str]]:
        stated = {(participant, named.facts.get("base_currency")) for (participant, _), named in self._named.items()}
        return ((participant, code) for participant, code in stated if code not in (None, HOME_CURRENCY))

    def open_new(self) -> dict[int, int]:
        """Write the new accounts, with any base currency that the desk has."""
        return self.store(lambda participant, code: Underlying.objects.filter(symbol=code or "").first())

    def store(self, currency: Callable[[Participant, str | None], Underlying | None]) -> dict[int, int]:
        """Write new accounts and clients, and a book's changes. Returns the new keys by the provisional ones."""
        load = self._load
        new = {place: named for place, named in self._named.items() if named.type is None}
        clients = self._clients(new)
        accounts = []
        for (participant, number), named in new.items():
            kind, holder = str(named.final_type), _holder(number, named)
            load.count(Account, "added")
            label = _in_words(AccountType(kind).label)
            load.describe(Message("The account {number} is new, of type “{type}”.", number=number, type=label))
            accounts.append(
                Account(
                    participant=participant,
                    number=number,
                    type=kind,
                    client_id=clients.get((participant.pk, holder)),
                    is_hedger=bool(named.facts.get("hedger")),
                    is_gross_margin_exempt=bool(named.facts.get("gross_margin_exempt")),
                    base_currency=currency(participant, named.facts.get("base_currency")),
                )
            )
        self._correct(currency)
        if load.preview:
            return {}
        written = bulk_create_with_history(accounts, Account, **signed_in_bulk(self._load))
        return {named.key: account.pk for named, account in zip(new.values(), written, strict=True)}

    def _clients(self, new: Mapping[tuple[Participant, str], _Named]) -> dict[tuple[int, str | None], int]:
        if not new:
            return {}
        load = self._load
        on_record = Client.scoped.filter(participant__in=self._recorded).values_list("participant", "reference", "pk")
        keys: dict[tuple[int, str | None], int] = {
            (firm, reference): key for firm, reference, key in on_record.iterator()
        }
        added: dict[tuple[int, str | None], Client] = {}
        for (participant, number), named in new.items():
            holder, facts = _holder(number, named), named.facts
            if holder and (participant.pk, holder) not in keys:
                client = Client(participant=participant, reference=holder, name=facts.get("client_name", holder))
                client = added.setdefault((participant.pk, holder), client)
                client.counterparty_type = client.counterparty_type or facts.get("counterparty", "")
        if added:
            load.count(Client, "added", len(added))
            load.note(Message("New clients have no address yet. A weekly report needs it: send the clients table."))
        if added and not load.preview:
            written = bulk_create_with_history(list(added.values()), Client, **signed_in_bulk(self._load))
            keys |= {place: client.pk for place, client in zip(added, written, strict=True)}
            clients_written.send(None, clients={client.pk for client in written})
        return keys

    def _correct(self, currency: Callable[[Participant, str | None], Underlying | None]) -> None:
        """Update existing accounts with what a book says of their margin, from the book's day.

        Their holder and type change only on their pages.
        """
        said = {named.key: named for named in self._named.values() if named.type and named.facts}
        accounts = Account.scoped.filter(pk__among=list(said)).select_related("client", "participant")
        for account in self._as_they_were(accounts) if said else ():
            facts, client = said[account.pk].facts, account.client
            if client and "counterparty" in facts:
                client = client.on(self._day(account.participant_id))
            holder = facts.get("holder") or facts.get("client_name")
            if client and holder and holder not in (client.reference, client.name):
                template = N_("The file gives another holder than the one on record, who is kept: {names}.")
                self._assumptions.caution(template, account.number)
            if facts.get("account_type") in AccountType.values and facts["account_type"] != account.type:
                template = N_("The file gives another type of account than the one on record, which is kept: {names}.")
                self._assumptions.caution(template, account.number)
            changes: list[tuple[Account | Client, str, Any]] = []
            changes += [(account, f"is_{key}", facts[key]) for key in ("hedger", "gross_margin_exempt") if key in facts]
            if "base_currency" in facts:
                changes.append((account, "base_currency", currency(account.participant, facts["base_currency"])))
            if client and facts.get("counterparty", client.counterparty_type or "other") != (
                client.counterparty_type or "other"
            ):
                changes.append((client, "counterparty_type", str(facts["counterparty"])))
            for row, name, value in changes:
                if getattr(row, name) != value:
                    self._change(row, name, value, account.number)

    def _as_they_were(self, accounts: QuerySet[Account]) -> Iterator[Account]:
        for participant_id in self._recorded:
            for batch in batches(accounts.filter(participant=participant_id).iterator()):
                yield from Account.each_on(self._day(participant_id), batch)

    def _change(self, row: Account | Client, name: str, value: Any, number: str) -> None:
        load = self._load
        if not self._is_a_book:
            template = N_("The file describes these accounts otherwise than the desk, whose records are kept: {names}.")
            self._assumptions.caution(template, number)
            return
        load.count(type(row), "changed")
        column = next(each for each in row._meta.fields if each.name == name)
        day = self._day(row.participant_id)
        label = _in_words(column.verbose_name)
        load.summarize(
            Message("Account {number}: {column} is changed from {day}.", number=number, column=label, day=day)
        )
        if not load.preview:
            current = type(row).scoped.get(pk=row.pk)
            current.state_on(day, {column.attname: getattr(value, "pk", value)})
            signed(current, load).save()


def _holder(number: str, named: _Named) -> str | None:
    """Return the reference of a new account's client. The firm's own accounts have none."""
    kind, holder = named.final_type, named.facts.get("holder")
    if kind in (*Account.CLIENT_TYPES, AccountType.PERMIT_HOLDER):
        return str(holder or named.facts.get("client_name", number)[: _LONGEST["holder"]])
    return None if kind == AccountType.INVENTORY else holder


def _in_words(label: Any) -> Message:
    """A stored message is read in either language, and the English is the key of its translation."""
    return Message(in_both_languages(label)[0])


def _check_length(key: str, value: Any) -> None:
    if key in _LONGEST and len(value) > _LONGEST[key]:
        raise BadValue(Message("The text is longer than {limit} characters.", limit=_LONGEST[key]), key)
