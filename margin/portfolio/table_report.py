"""The table that `margindesk calculate` prints for people."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from margin.rules import reference
from margin.rules.account import AccountType, Position
from margin.rules.instruments import AssetClass
from margin.rules.parameters import SOURCE_LABELS, Source, Unit
from margin.rules.results import Line, Result, term_text, to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.storage import leg_to_json, number_text
from margin.rules.terms import TERMS, codes_in, fill

_ROW = "  {:<18} {:>12} {:>16} {:>16}  {}\n"
_INDENT = " " * 69


def as_table(results: Sequence[Result], rulebook: Rulebook, day: date, *, explain: bool) -> Iterator[str]:
    yield f"Requirements on {day} under {rulebook.name}, in Canadian dollars\n"
    for result in results:
        yield f"\n{_printable(result.account.name)} ({result.account.account_type})\n"
        yield from (f"  Incomplete: {_printable(str(gap))}\n" for gap in result.gaps)
        if result.complete:
            yield from _account(result, rulebook, explain)


def _account(result: Result, rulebook: Rulebook, explain: bool) -> Iterator[str]:
    if result.lines:
        yield _ROW.format("Article", "Quantity", "Stated", "Requirement", "Position")
    for line in result.lines:
        entry = reference.find(rulebook, line.article, line.rule)
        amounts = f"{Decimal(number_text(line.quantity)):,f}", f"{line.stated:,.2f}", f"{line.requirement:,.2f}"
        yield _ROW.format(line.article, *amounts, entry.title if entry else line.rule)
        yield from (f"{_INDENT}{_leg(leg)}\n" for leg in line.legs)
        if line.source in (Source.SUCCESSOR, Source.ANALOGY):
            yield f"{_INDENT}({SOURCE_LABELS[line.source]})\n"
        if explain:
            yield from (f"      {step}\n" for step in _arithmetic(line))
    totals = {"Requirement": result.requirement, "Equity": result.equity}
    if result.account.account_type is AccountType.CLIENT:
        totals["Deficiency"] = result.deficiency
    yield from (_ROW.format(label, "", "", f"{total:,f}", "").rstrip() + "\n" for label, total in totals.items())
    if result.pairing_gap:
        yield f"  Note: The solver ran out of time. The least may be lower, by {result.pairing_gap:,.2f} at most.\n"
    yield from (f"  Note: {_printable(str(note))}\n" for note in result.notes)


def _leg(leg: Position) -> str:
    """As the portfolio file has it, so a currency strike is in cents again."""
    shown = leg_to_json(leg)
    words = [f"{Decimal(shown['quantity']):+,f}", shown["underlying"], shown["kind"], shown.get("expiry", "")]
    if "strike" in shown:
        in_cents = leg.instrument.underlying.asset_class is AssetClass.CURRENCY
        words.append(f"at {number_text(Decimal(shown['strike']) * (100 if in_cents else 1))}")
    return _printable(" ".join(filter(None, words)))


def _arithmetic(line: Line) -> Iterator[str]:
    terms = {**line.terms, "stated": line.stated}

    def value(code: str) -> str:
        unit = TERMS[code].unit if code in TERMS else Unit.NUMBER
        if unit is Unit.RATE:
            return f"{term_text(terms[code] * 100)} %"
        exact = Decimal(term_text(terms[code]))
        return f"{to_cents(exact) if unit is Unit.MONEY and exact == to_cents(exact) else exact:f}"

    for code in codes_in(line.formula + line.requirement_formula):
        if code != "stated":
            yield f"{TERMS[code].label if code in TERMS else code}: {value(code)}"
    yield f"Stated = {fill(line.formula, value)}"
    if line.requirement_formula != "{stated}":
        yield f"Requirement = {fill(line.requirement_formula, value)}"


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text)
