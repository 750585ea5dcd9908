"""Participants, their capital, their clients and their accounts."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.models import Account, CapitalFigure, Client, Participant
from accounts.positions.models import Issuer
from accounts.signals import announce_book_change, clients_written
from accounts.uploads.kinds.columns import ACCOUNT_HEADERS, DATE_HEADERS
from tabular.kinds.keyed import ModelKind
from tabular.kinds.load import Load
from tabular.reader import Row

CLIENT_HEADERS = (
    *("client", "client reference", "client number", "client no", "client id"),
    *("référence du client", "numéro de client", "no de client", "n° de client"),
)
ACCOUNT_TYPE_NAMES: dict[str, Sequence[str]] = {
    "client_cash": ("cash", "comptant", "au comptant"),
    "client_margin": ("margin", "marge", "sur marge"),
    "inventory": ("inventaire",),
    "market_maker": ("mainteneur de marché", "teneur de marché"),
}


class Participants(ModelKind):
    name = "participants"
    model = Participant
    description = _("The firms that the desk watches.")
    honours_preview = True
    fields = {
        "code": ("participant", "participant code", "code du participant"),
        "name": ("participant name", "raison sociale"),
        "address": (),
        "approved_on": (),
        "resigned_on": (),
    }
    key = ("code",)


class CapitalFigures(ModelKind):
    name = "capital"
    model = CapitalFigure
    description = _("A participant's capital figures, each in force from its date.")
    per_participant = dated = honours_preview = True
    fields = {
        "date": DATE_HEADERS,
        "net_allowable_assets": ("actif net admissible",),
        "minimum_capital": ("capital minimum", "capital minimal"),
        "other_margin": ("autre marge", "autres marges"),
        "early_warning_reserve": (),
        "early_warning_excess": (),
        "month_profit": (),
        "three_month_profit": (),
        "six_month_profit": (),
        "previous_six_month_profit": (),
        "previous_capital": (),
        "past_early_warnings": (),
    }
    key = ("date",)


class Clients(ModelKind):
    name = "clients"
    model = Client
    description = _("A participant's clients. Send them before their accounts.")
    per_participant = honours_preview = in_bulk = True
    fields = {
        "reference": CLIENT_HEADERS,
        "name": ("client name", "nom du client"),
        "address": ("client address", "adresse du client"),
        "counterparty_type": ("counterparty", "contrepartie"),
        "identifier": ("LEI",),
        "is_insider": (),
        "language": ("client language", "langue du client"),
    }
    key = ("reference",)
    other_values = {"other": ("autre",), "en": ("English", "anglais"), "fr": ("French", "français")}

    def written(self, rows: Sequence[Any], load: Load) -> None:
        clients = {row.pk for row in rows}
        _announce(list(Account.scoped.filter(client__in=clients)))
        clients_written.send(None, clients=clients)


class Accounts(ModelKind):
    name = "accounts"
    model = Account
    description = _("A participant's accounts, each with the reference of the client who holds it.")
    per_participant = honours_preview = in_bulk = True
    fields = {
        "number": ACCOUNT_HEADERS,
        "type": ("type de compte",),
        "client": (*CLIENT_HEADERS, "holder", "titulaire"),
        "participant_has_interest": (),
        "is_hedger": (),
        "is_gross_margin_exempt": (),
        "base_currency": (),
        "authorized_on": (),
        "authorization_revoked_on": (),
    }
    key = ("number",)
    references = {"client": "reference", "base_currency": "symbol"}
    upper_case = ("base_currency",)
    other_values = ACCOUNT_TYPE_NAMES

    def load(self, load: Load) -> None:
        rows = load.rows(self.columns)
        self.store(load, (Row(number, _without_canadian_dollars(values)) for number, values in rows))

    def written(self, rows: Sequence[Any], load: Load) -> None:
        _announce(rows)


def _without_canadian_dollars(values: dict[str, Any]) -> dict[str, Any]:
    """Replace a base currency of CAD by None, which is how the desk's own currency is recorded."""
    return values | {"base_currency": None} if values.get("base_currency") == "CAD" else values


def _announce(accounts: Sequence[Account]) -> None:
    by_participant = defaultdict(list)
    for account in accounts:
        by_participant[account.participant_id].append(account.pk)
    for participant_id, keys in by_participant.items():
        announce_book_change(participant_id, None, None, accounts=keys)


class Issuers(ModelKind):
    name = "issuers"
    model = Issuer
    description = _("The institutions that issue escrow receipts and letters of guarantee.")
    honours_preview = True
    fields = {
        "name": ("issuer", "émetteur"),
        "kind": ("type",),
        "capital_and_surplus": (),
        "approved_on": (),
        "approval_withdrawn_on": (),
    }
    key = ("name",)
    other_values = {"bank": ("banque",), "trust": ("fiducie",), "other": ("autre",)}
