from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from margin.crosses.findings import check_days
from margin.crosses.models import Cross, CrossProduct, CrossRule, MarketMakerRequest
from tabular.kinds.keyed import ModelKind
from tabular.kinds.load import Load

SYMBOLS: dict[str, Sequence[str]] = {
    CrossProduct.BOND_FUTURE: ["CGB", "CGZ", "CGF", "LGB"],
    CrossProduct.INDEX_OPTION: ["SXO"],
    CrossProduct.CURRENCY_OPTION: ["USX", "EUX"],
}


class Rules(ModelKind):
    name = "cross-rules"
    model = CrossRule
    description = _("The delays and minimum quantities of crosses, from a date.")
    fields = {
        "product": [],
        "months": [],
        "effective_from": ["date"],
        "delay": ["delay", "délai"],
        "minimum_quantity": [],
        "is_withdrawn": [],
        "circular": [],
    }
    key = ["product", "months", "effective_from"]


class Crosses(ModelKind):
    name = "crosses"
    model = Cross
    description = _("Crosses and pre-arranged trades. Each is checked against the procedure of its day.")
    per_participant = dated = in_bulk = True
    fields = {
        "reference": ["trade", "opération"],
        "date": ["trade date"],
        "product": [],
        "symbol": [],
        "expiry": ["month", "mois"],
        "is_strategy": [],
        "quantity": ["contracts", "contrats"],
        "price": ["premium", "prime"],
        "initial_order_at": ["first order", "premier ordre"],
        "opposite_order_at": ["second order", "second ordre", "deuxième ordre"],
        "largest_order": [],
        "book_quantity": [],
        "book_filled": [],
        "official_contacted": [],
        "quote_requested_at": ["RFQ", "RFQ time"],
        "quote_quantity": ["RFQ quantity"],
    }
    key = ["reference"]
    other_values = SYMBOLS

    def check(self, row: Any, load: Load) -> None:
        """Refuse a reference that a cross of another day has.

        A firm that numbers its trades afresh each day would otherwise overwrite the earlier ones.
        """
        if row.pk and Cross.unscoped.filter(pk=row.pk).exclude(date=row.date).exists():
            raise ValidationError({"reference": _("A cross of another day has this reference.")})

    def written(self, rows: Sequence[Any], load: Load) -> None:
        check_days((cross.participant_id, cross.date) for cross in rows)


class Requests(ModelKind):
    name = "market-maker-requests"
    model = MarketMakerRequest
    description = _("What each market maker asked for in a cross, and what it was given.")
    per_participant = in_bulk = True
    fields = {"cross": ["reference"], "market_maker": [], "requested": [], "allocated": []}
    key = ["cross", "market_maker"]
    references = {"cross": "reference"}

    def written(self, rows: Sequence[Any], load: Load) -> None:
        check_days((request.cross.participant_id, request.cross.date) for request in rows)


KINDS = [Rules(), Crosses(), Requests()]
