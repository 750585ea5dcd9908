"""A stored result, worded for a reader: its lines with their arithmetic, and the inputs that made them."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import get_language, gettext, pgettext

from margin.pages.shortening import without_nothing
from margin.rulebooks.edition import with_unit
from margin.rulebooks.links import rule_address
from margin.rules.entry import Entry
from margin.rules.instruments import AssetClass
from margin.rules.parameters import SOURCE_LABELS, Source, Unit
from margin.rules.reference import find
from margin.rules.results import to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.storage import leg_to_json
from margin.rules.terms import TERMS, codes_in, fill
from margin.runs.models import AccountResult
from tabular.web import formats
from tabular.wording import N_

_KINDS = {
    "call": N_("Call"),
    "put": N_("Put"),
    "forward": N_("Forward"),
    "future": N_("Futures contract"),
    "future_call": N_("Call on futures"),
    "future_put": N_("Put on futures"),
    "warrant": N_("Warrant"),
    "basket": N_("Basket"),
    "commitment": N_("Underwriting commitment"),
}
_COVERS = {"escrow": N_("Escrow receipt"), "guarantee": N_("Letter of guarantee")}
_PRICED_IN_CENTS = {"call", "put"}  # when on a currency


@dataclass(frozen=True)
class Leg:
    """A position, with strikes and premiums as the Bourse quotes them."""

    stored: dict[str, Any]
    margin_rate: Decimal | None = None  # in per cent

    @property
    def quantity(self) -> Decimal:
        return Decimal(self.stored["quantity"])

    @property
    def side(self) -> str:
        return pgettext("position", "Short") if self.quantity < 0 else pgettext("position", "Long")

    @property
    def size(self) -> Decimal:
        return abs(self.quantity)

    @property
    def name(self) -> str:
        kind, expiry = _KINDS.get(self.stored["kind"]), self.stored.get("expiry")
        words = [kind and gettext(kind), self.stored["underlying"], "strike" in self.stored and self._quoted("strike")]
        if self.stored["kind"] == "asset" and self.stored["class"] in (AssetClass.BOND, AssetClass.TREASURY_BILL):
            words.append(gettext("($100 of face value)"))
        return " ".join(filter(None, words)) + (f", {formats.day(expiry)}" if expiry else "")

    @property
    def cover(self) -> str:
        return formats.worded(_COVERS.get(self.stored.get("cover", "")))

    @property
    def price(self) -> str:
        return self._quoted("price")

    @property
    def underlying_price(self) -> str:
        return self._quoted("underlying_price", in_cents=False)

    def _quoted(self, name: str, *, in_cents: bool = True) -> str:
        if name not in self.stored:
            return formats.MISSING
        value = Decimal(self.stored[name])
        if in_cents and self.stored["class"] == AssetClass.CURRENCY and self.stored["kind"] in _PRICED_IN_CENTS:
            return formats.cents(value * 100)
        return f"{formats.price(value)}\N{NO-BREAK SPACE}{self.stored.get('currency', '')}".strip()

    def __str__(self) -> str:
        return f"{self.side} {formats.number(self.size)} × {self.name}"


@dataclass(frozen=True)
class Step:
    """One formula, in words and then in figures."""

    label: str
    words: str
    figures: str
    value: Decimal


@dataclass(frozen=True)
class Line:
    stored: dict[str, Any]
    entry: Entry | None
    url: str = ""  # of its article in the rule reference

    @property
    def article(self) -> str:
        return str(self.stored["article"])

    @property
    def title(self) -> str:
        return gettext(self.entry.title) if self.entry else str(self.stored["rule"])

    @property
    def requirement(self) -> Decimal:
        return Decimal(self.stored["requirement"])

    @property
    def stated(self) -> Decimal:
        return Decimal(self.stored["stated"])

    @property
    def is_part(self) -> bool:
        """Whether it only states a part of another line's requirement."""
        return not self.stored["legs"] and self.stored["requirement_formula"] == "0"

    @property
    def other_source(self) -> str:
        source = Source(self.stored["source"])
        return "" if source is Source.CIRCULAR else gettext(SOURCE_LABELS[source])

    @property
    def legs(self) -> list[Leg]:
        return [Leg(leg) for leg in self.stored["legs"]]

    @property
    def terms(self) -> list[tuple[str, str]]:
        """The terms, less those that are worth nothing and that the shortened formulas leave out."""
        shown = codes_in(self._shortened("formula") + self._shortened("requirement_formula"))
        terms = self.stored["terms"].items()
        return [(_label(code), _figure(code, value)) for code, value in terms if code in shown or Decimal(value)]

    @property
    def applied_rate(self) -> Decimal | None:
        """The underlying's margin rate, as a fraction, if the line's terms show it."""
        terms, legs = self.stored["terms"], self.legs
        if len({leg.stored["underlying"] for leg in legs}) != 1:
            return None
        if rate := next((value for code, value in terms.items() if code.endswith("margin_rate")), None):
            return Decimal(rate)
        normal = next((value for code, value in terms.items() if code.endswith("normal_margin")), None)
        held = legs[0].stored
        if normal is None or "currency" in held or not Decimal(held.get("underlying_price", 0)):
            return None
        return Decimal(normal) / (legs[0].size * Decimal(held.get("unit", 1)) * Decimal(held["underlying_price"]))

    def _shortened(self, formula_key: str) -> str:
        nil = {code for code, value in self.stored["terms"].items() if not Decimal(value)}
        return without_nothing(self.stored[formula_key], nil)

    @property
    def steps(self) -> list[Step]:
        if not self.stored["terms"]:
            return []
        if self.stored["requirement_formula"] == "{stated}":
            return [self._step(gettext("Requirement"), "formula", "requirement")]
        return [
            self._step(_label("stated"), "formula", "stated"),
            self._step(gettext("Requirement"), "requirement_formula", "requirement"),
        ]

    def _step(self, label: str, formula_key: str, value_key: str) -> Step:
        values = {"stated": self.stored["stated"], **self.stored["terms"]}
        formula = self._shortened(formula_key)
        if get_language() == "fr":  # where a comma is the decimal mark
            formula = formula.replace(", ", "\N{NO-BREAK SPACE}; ").replace(".", ",")
        figures = {code: _figure(code, value) for code, value in values.items()}
        bracketed = {code: f"({text})" if text.startswith("−") else text for code, text in figures.items()}
        return Step(label, fill(formula, _label), fill(formula, bracketed.__getitem__), Decimal(self.stored[value_key]))


def _label(code: str) -> str:
    return formats.worded(TERMS[code].label) if code in TERMS else code


def _figure(code: str, text: str) -> str:
    unit = TERMS[code].unit if code in TERMS else Unit.NUMBER
    # An amount is shown to the cent. A small one may be a price a unit, whose every digit counts.
    value = Decimal(text)
    return formats.money(value) if unit is Unit.MONEY and abs(value) >= 100 else with_unit(value, unit)


@dataclass(frozen=True)
class Explained:
    lines: list[Line]
    positions: list[Leg]
    cash: Decimal
    notes: list[dict[str, Any]]
    pairing_gap: Decimal

    @property
    def foreign_cash(self) -> list[tuple[str, Decimal, Decimal]]:
        """Each balance in another currency: its code, its amount, and its value in Canadian dollars."""
        return [
            (held["underlying"], leg.quantity, to_cents(leg.quantity * Decimal(held["underlying_price"])))
            for leg in self.positions
            if (held := leg.stored)["kind"] == "asset" and held["class"] == AssetClass.CURRENCY
            if "expiry" not in held and "underlying_price" in held
        ]


def line_of(stored: dict[str, Any], rulebook: Rulebook, day: date) -> Line:
    article, rule = stored["article"], stored["rule"]
    entry = find(rulebook, article, rule)
    return Line(stored, entry, rule_address(rulebook.name, article, rule, day) if entry else "")


def explain(result: AccountResult) -> Explained | None:
    """Word a result from what its run stored and nothing else, so that it reads the same after any correction."""
    explanation = getattr(result, "explanation", None)
    if explanation is None:
        return None
    content, inputs = explanation.content, explanation.inputs()
    rulebook = RULEBOOKS[result.run.rulebook]
    lines = [line_of(stored, rulebook, result.date) for stored in content["lines"]]
    # A rate that the rules set, by a share's price for example, is in the lines and not in the inputs.
    applied = {line.legs[0].stored["underlying"]: rate for line in lines if (rate := line.applied_rate) is not None}
    underlyings = (position.instrument.underlying for position in inputs.positions)
    rates = [applied.get(each.symbol, each.margin_rate) for each in underlyings]
    return Explained(
        lines=sorted(lines, key=lambda line: -line.requirement) if result.requirement is not None else [],
        positions=[
            Leg(leg_to_json(each), rate and rate * 100) for each, rate in zip(inputs.positions, rates, strict=True)
        ],
        cash=inputs.cash,
        notes=content["notes"],
        pairing_gap=Decimal(content["pairing_gap"]),
    )
