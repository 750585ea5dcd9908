"""Participants, their capital, their clients and their accounts."""

from collections.abc import Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.edits import announce_accounts, announce_clients, announce_letters
from accounts.models import Account, CapitalFigure, Client, Participant
from accounts.models.dated import EFFECTIVE_FROM, IS_CORRECTION
from accounts.positions.models import Issuer
from accounts.signals import clients_written
from accounts.uploads.kinds.columns import ACCOUNT_HEADERS, DATE_HEADERS
from tabular.kinds.keyed import ModelKind
from tabular.kinds.load import Load
from tabular.reader import Row
from tabular.wording import Message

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


class _DatedRecords(ModelKind):
    """A table of records whose changes apply from a day, unless they are sent as corrections."""

    per_participant = honours_preview = in_bulk = True
    instructions = (EFFECTIVE_FROM, IS_CORRECTION)

    def check(self, row: Any, load: Load) -> None:
        if row.pk and not (row.effective_from or row.is_correction):
            load.note(
                Message(
                    "Changes that bear on figures apply from today, {day}. To reach earlier days, fill in the column "
                    "effective_from or is_correction.",
                    day=timezone.localdate(),
                )
            )

    def changing(self, edits: Sequence[tuple[Any, Any]], load: Load) -> None:
        self.model.keep_former(edits, default_user=load.user, default_change_reason=load.reason)  # type: ignore[attr-defined]


class Clients(_DatedRecords):
    name = "clients"
    model = Client
    description = _("A participant's clients. Send them before their accounts.")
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
        announce_clients(rows)
        clients_written.send(None, clients={row.pk for row in rows})


class Accounts(_DatedRecords):
    name = "accounts"
    model = Account
    description = _("A participant's accounts, each with the reference of the client who holds it.")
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

    def changing(self, edits: Sequence[tuple[Any, Any]], load: Load) -> None:
        super().changing(edits, load)
        announce_letters(edits)

    def written(self, rows: Sequence[Any], load: Load) -> None:
        announce_accounts(rows)


def _without_canadian_dollars(values: dict[str, Any]) -> dict[str, Any]:
    """Replace a base currency of CAD by None, which is how the desk's own currency is recorded."""
    return values | {"base_currency": None} if values.get("base_currency") == "CAD" else values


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
