from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from rates.securities.models import (
    Bond,
    ForeignIndex,
    IndexMember,
    IndexUnit,
    ReducedMargin,
    ShareTerms,
    Split,
    TakeOverBid,
)
from rates.securities.models.bonds import DEBT_TERMS
from rates.signals import announce_market_change
from tabular.columns import Column, PerCent
from tabular.kinds.keyed import ModelKind
from tabular.kinds.load import Load
from tabular.notation import Notation

_SYMBOL = ("symbol", "ticker", "symbole", "sous-jacent")
_FROM = ("date", "effective date", "date d'entrée en vigueur")
_UNTIL = ("until", "jusqu'au")


class ReducedMargins(ModelKind):
    name = "reduced-margins"
    model = ReducedMargin
    description = _("Shares eligible for reduced margin. To take one off the list, give its last day.")
    dated = in_bulk = True
    date_field = "effective_from"
    fields = {"underlying": _SYMBOL, "effective_from": _FROM, "effective_to": _UNTIL}
    key = ("underlying", "effective_from")
    references = {"underlying": "symbol"}

    def written(self, rows: Sequence[Any], load: Load) -> None:
        first = min(row.effective_from for row in rows)
        announce_market_change(first, None, underlyings=[row.underlying_id for row in rows])


class TermsOfShares(ModelKind):
    name = "share-terms"
    model = ShareTerms
    description = _("Shares and funds that are not ordinary listed shares, and the leverage of funds.")
    fields = {
        "underlying": _SYMBOL,
        "effective_from": _FROM,
        "effective_to": _UNTIL,
        **dict.fromkeys(ShareTerms.FACTS, ()),
    }
    key = ("underlying", "effective_from")
    references = {"underlying": "symbol"}
    per_cent = ("common_margin_rate",)


class TakeOverBids(ModelKind):
    name = "take-over-bids"
    model = TakeOverBid
    description = _("Binding cash bids, each from the day that its conditions are all met.")
    fields = {
        "underlying": _SYMBOL,
        "effective_from": _FROM,
        "effective_to": _UNTIL,
        "price": ("bid price", "prix"),
        "sought": ("bid share",),
    }
    key = ("underlying", "effective_from")
    references = {"underlying": "symbol"}
    per_cent = ("sought",)


class Splits(ModelKind):
    name = "splits"
    model = Split
    description = _("A recorded split or consolidation is no jump, and earlier days keep their own prices.")
    fields = {"underlying": _SYMBOL, "effective_from": _FROM, "new_shares": (), "old_shares": ()}
    key = ("underlying", "effective_from")
    references = {"underlying": "symbol"}


class Bonds(ModelKind):
    name = "bonds"
    model = Bond
    description = _("The maturity, the issuer, the rating and the form of bonds and Treasury bills.")
    fields = {
        "underlying": _SYMBOL,
        "maturity": ("maturity date", "date d'échéance"),
        "is_canada": ("Canada",),
        **dict.fromkeys(DEBT_TERMS, ()),
    }
    key = ("underlying",)
    references = {"underlying": "symbol"}


class IndexUnits(ModelKind):
    name = "index-units"
    model = IndexUnit
    description = _("The index that participation units follow, and how many stand for it once.")
    fields = {"underlying": _SYMBOL, "effective_from": _FROM, "index": (), "units_per_index": ()}
    key = ("underlying", "effective_from")
    references = {"underlying": "symbol", "index": "symbol"}


class _Weight(PerCent):
    """An index weight in per cent, which accepts a bare 0.2.

    Fractions cannot pass for per cent here, since the weights must add up to 100.
    """

    def read(self, text: str, notation: Notation, column: str) -> Decimal:
        return super().read(text if "%" in text else f"{text}%", notation, column)


class IndexMembers(ModelKind):
    name = "index-members"
    model = IndexMember
    description = _("Every member of an index on a date, each with its shares in the index or its weight.")
    dated = in_bulk = True
    fields = {
        "index": (),
        "date": _FROM[1:],
        "member": (*_SYMBOL, "constituent"),
        "shares": ("index shares", "actions"),
        "weight": ("poids",),
        "capitalization": ("market cap", "capitalisation"),
    }
    key = ("index", "date", "member")
    references = {"index": "symbol", "member": "symbol"}
    per_cent = ("weight",)

    @property
    def columns(self) -> Sequence[Column]:
        weight = _Weight(positive=True, maximum=100, places=6)
        return [replace(column, type=weight) if column.key == "weight" else column for column in self.field_columns]

    def written(self, rows: Sequence[Any], load: Load) -> None:
        announce_market_change(min(row.date for row in rows), None, underlyings=[row.index_id for row in rows])


class ForeignIndices(ModelKind):
    name = "foreign-indices"
    model = ForeignIndex
    description = _("Indices of foreign shares, which must be traded on a recognized exchange.")
    fields = {"index": _SYMBOL, "exchange": (), "is_recognized": ("recognized", "reconnue")}
    key = ("index",)
    references = {"index": "symbol"}


KINDS = [
    ReducedMargins(),
    TermsOfShares(),
    TakeOverBids(),
    Splits(),
    Bonds(),
    IndexUnits(),
    IndexMembers(),
    ForeignIndices(),
]
