"""What the engine answers: one result an account, explained line by line."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal, localcontext
from functools import cached_property
from typing import Any

from margin.rules.account import Account, Position, debit_owed
from margin.rules.parameters import Source
from margin.rules.storage import leg_to_json, number_text
from tabular.wording import Message

ZERO = Decimal(0)
CENT = Decimal("0.01")
# Wide enough that a product of the largest quantity, size, price and rate loses no digit.
EXACT = Context(prec=100, rounding=ROUND_HALF_UP)
_TERM_PLACES = Decimal("1e-10")
_SETTLED_PLACES = Decimal("1e-40")


def to_cents(amount: Decimal) -> Decimal:
    return amount.quantize(CENT, ROUND_HALF_UP, EXACT) or ZERO.quantize(CENT)


def settled(amount: Decimal) -> Decimal:
    """Drop the last digits that a division leaves, so that a third of a half cent, three times, is a half cent."""
    return amount.quantize(_SETTLED_PLACES, ROUND_HALF_UP, EXACT).normalize(EXACT) + 0


class IncompleteError(Exception):
    """No figure can be given for an account. The engine turns this into a gap, and goes on to the others."""

    def __init__(self, cause: Message) -> None:
        super().__init__(cause)
        self.cause = cause


@dataclass(frozen=True, slots=True)
class Line:
    """One rule applied to some positions. Amounts and terms are for the whole line, not for one contract."""

    article: str
    rule: str  # a stable code; with the rulebook and the article it names an entry of the rule reference
    quantity: Decimal  # contracts, offsets or units
    stated: Decimal  # as the article words it
    requirement: Decimal  # the same demand as equity needed
    legs: tuple[Position, ...]
    formula: str  # gives `stated`, from the terms named in braces: "max({risk}, {floor})"
    terms: Mapping[str, Decimal]
    requirement_formula: str = "{stated}"
    source: Source = Source.CIRCULAR
    currency: str = ""  # on a line of article 7210, the currency whose margin it is
    reference: str = ""  # on a special requirement, the Bourse's decision; on a relief, the guarantor
    losses: tuple[Decimal, ...] = ()  # on a line of a scan, the loss in each scenario

    def to_json(self) -> dict[str, Any]:
        quantity, terms = self.quantity, self.terms
        stored: dict[str, Any] = {
            "article": self.article,
            "rule": self.rule,
            "source": str(self.source),
            "quantity": whole if (whole := int(quantity)) == quantity else number_text(quantity),
            "stated": f"{self.stated:.2f}",
            "requirement": f"{self.requirement:.2f}",
            "legs": list(map(leg_to_json, self.legs)),
            "formula": self.formula,
            "requirement_formula": self.requirement_formula,
            "terms": dict(zip(terms, map(term_text, terms.values()), strict=True)),
        }
        if self.currency:
            stored["currency"] = self.currency
        if self.reference:
            stored["reference"] = self.reference
        if self.losses:
            stored["losses"] = [str(to_cents(loss)) for loss in self.losses]
        return stored


def term_text(value: Decimal) -> str:
    """Return a term's value as text, to ten decimals at most. Only a division, such as days by 365, gives more."""
    text = str(value)
    if len(text) > 12 or "E" in text or not value:
        return number_text(value.quantize(_TERM_PLACES, ROUND_HALF_UP, EXACT)) if value else "0"
    return text.rstrip("0").rstrip(".") if "." in text else text


@dataclass(frozen=True)
class Result:
    """An account's figures, rounded to the cent. They are None, and there are no lines, when it has gaps."""

    account: Account
    requirement: Decimal | None
    equity: Decimal | None
    deficiency: Decimal | None
    gaps: tuple[Message, ...] = ()  # why the account is incomplete
    notes: tuple[Message, ...] = ()  # what a reader should know about a complete figure
    pairing_gap: Decimal = ZERO  # how far above the least the requirement may be, if the solver ran out of time
    exact_lines: Callable[[], Iterable[Line]] = field(default=tuple, repr=False, compare=False)

    @property
    def complete(self) -> bool:
        return not self.gaps

    @property
    def debit_owed(self) -> Decimal | None:
        """What a cash or registered account must pay, apart from any deficiency."""
        return to_cents(debit_owed(self.account)) if self.complete else None

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        """The explanation, built on first use. Its requirements add up to the account's."""
        return self.explain()

    def explain(self) -> tuple[Line, ...]:
        """Build the lines without keeping them, since the lines of a whole batch would fill the memory."""
        with localcontext(EXACT):
            lines = list(self.exact_lines())
            shown = share_out([line.requirement for line in lines], self.requirement or ZERO)
        return tuple(map(_as_shown, lines, shown))

    def to_json(self) -> dict[str, Any]:
        return {**self.figures_to_json(), "lines": [line.to_json() for line in self.explain()]}

    def figures_to_json(self) -> dict[str, Any]:
        figures = {"requirement": self.requirement, "equity": self.equity, "deficiency": self.deficiency}
        return {
            "account": self.account.name,
            "account_type": self.account.account_type.value,
            **{name: None if figure is None else f"{figure:f}" for name, figure in figures.items()},
            "complete": self.complete,
            **({"debit_owed": f"{self.debit_owed:f}"} if self.account.pays_in_full and self.complete else {}),
            **(
                {"pairing_gap": f"{self.pairing_gap.quantize(CENT, ROUND_CEILING, EXACT):f}"}
                if self.pairing_gap
                else {}
            ),
            "gaps": [str(gap) for gap in self.gaps],
            "notes": [str(note) for note in self.notes],
        }


def _as_shown(line: Line, requirement: Decimal) -> Line:
    stated = requirement if line.stated == line.requirement else to_cents(line.stated)
    # Equal is not enough: 1440.0000 must be shown as 1440.00.
    if not (stated.compare_total(line.stated) or requirement.compare_total(line.requirement)):
        return line
    return replace(line, stated=stated, requirement=requirement)


def share_out(amounts: Sequence[Decimal], total: Decimal) -> list[Decimal]:
    """Round amounts to cents that add up to their rounded total: the largest remainders are rounded up."""
    cents = [amount.quantize(CENT, ROUND_FLOOR) for amount in amounts]
    if missing := int((total - sum(cents)) * 100):
        for place in sorted(range(len(cents)), key=lambda place: cents[place] - amounts[place])[:missing]:
            cents[place] += CENT
    return cents
