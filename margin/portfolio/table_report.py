"""The table that `margindesk calculate` prints for people."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import ROUND_CEILING, Decimal

from margin.rules import reference
from margin.rules.account import AccountType, Position
from margin.rules.instruments import AssetClass
from margin.rules.parameters import SOURCE_LABELS, Source, Unit
from margin.rules.results import CENT, EXACT, Line, Result, term_text, to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.storage import leg_to_json, number_text
from margin.rules.terms import TERMS, codes_in, fill
from tabular.terminal.grid import grid, printable
from tabular.terminal.language import ENGLISH, Language
from tabular.wording import N_, Message, Money

_HEADINGS = (N_("Article"), N_("Quantity"), N_("Stated"), N_("Requirement"), N_("Position"))
_LEAST_WIDTHS = (11, 8, 10, 11)  # so that most accounts line up
_ACCOUNT_TYPES = {AccountType.CLIENT: N_("client"), AccountType.FIRM: N_("firm")}
_KINDS = {
    "call": N_("call"),
    "put": N_("put"),
    "asset": N_("asset"),
    "basket": N_("basket"),
    "forward": N_("forward"),
    "future": N_("future"),
    "future_call": N_("call on futures"),
    "future_put": N_("put on futures"),
    "warrant": N_("warrant"),
    "commitment": N_("underwriting commitment"),
}


def as_table(
    results: Sequence[Result], rulebook: Rulebook, day: date, *, explain: bool, language: Language = ENGLISH
) -> Iterator[str]:
    """A title, a piece for each account, and a count of those that need attention."""
    yield _title(rulebook, day, language)
    for result in results:
        lines = [f"{result.account.name} ({account_type_of(result, language)})"]
        if result.complete:
            lines += _figures(result, rulebook, explain, language)
        lines += map(language.worded, remarks(result))
        yield "\n" + "\n  ".join(map(printable, lines)) + "\n"
    if len(results) > 1:
        summary = Message(
            "Accounts: {total}. Under margin: {deficient}. Incomplete: {incomplete}.",
            total=len(results),
            deficient=sum(bool(result.deficiency) for result in results),
            incomplete=sum(not result.complete for result in results),
        )
        yield f"\n{language.worded(summary)}\n"


def as_totals(results: Sequence[Result], rulebook: Rulebook, day: date, language: Language = ENGLISH) -> Iterator[str]:
    """A title and one row an account. The causes of those that are incomplete follow."""
    _ = language.gettext
    yield f"{_title(rulebook, day, language)}\n"
    rows = [[_("Account"), _("Account type"), _("Requirement"), _("Equity"), _("Deficiency")]]
    for result in results:
        figures = result.requirement, result.equity, result.deficiency
        shown = ("—" if figure is None else language.figure(f"{figure:,f}") for figure in figures)
        rows.append([printable(result.account.name), account_type_of(result, language), *shown])
    yield from (f"{line}\n" for line in grid(rows, "<<>>>"))
    for result in results:
        yield from (f"{printable(f'{result.account.name}: {language.worded(each)}')}\n" for each in remarks(result))


def _title(rulebook: Rulebook, day: date, language: Language) -> str:
    title = Message("Requirements on {day} under {rulebook}, in Canadian dollars", day=day, rulebook=rulebook.name)
    return f"{language.worded(title)}\n{language.worded(Message(rulebook.title))}\n"


def account_type_of(result: Result, language: Language) -> str:
    return language.gettext(_ACCOUNT_TYPES[result.account.account_type])


def _figures(result: Result, rulebook: Rulebook, explain: bool, language: Language) -> Iterator[str]:
    _ = language.gettext
    rows = [list(map(_, _HEADINGS))] if result.lines else []
    steps: dict[int, list[str]] = {}  # by the row that they follow
    for line in result.lines:
        entry = reference.find(rulebook, line.article, line.rule)
        amounts = f"{Decimal(number_text(line.quantity)):,f}", f"{line.stated:,.2f}", f"{line.requirement:,.2f}"
        rows.append([line.article, *map(language.figure, amounts), _(entry.title) if entry else line.rule])
        rows += (["", "", "", "", leg_text(leg, language)] for leg in line.legs)
        if line.reference and not line.legs:
            rows.append(["", "", "", "", printable(line.reference)])
        if line.source in (Source.SUCCESSOR, Source.ANALOGY):
            rows.append(["", "", "", "", f"({_(SOURCE_LABELS[line.source])})"])
        if explain:
            steps[len(rows) - 1] = [f"    {step}" for step in _arithmetic(line, language)]
    totals = {_("Requirement"): result.requirement, _("Equity"): result.equity}
    if result.account.account_type is AccountType.CLIENT:
        totals[_("Deficiency")] = result.deficiency
    rows += ([label, "", "", language.figure(f"{total:,f}"), ""] for label, total in totals.items())
    for number, text in enumerate(grid(rows, "<>>><", _LEAST_WIDTHS)):
        yield text
        yield from steps.get(number, ())


def remarks(result: Result) -> Iterator[Message]:
    yield from (Message("Incomplete: {cause}", cause=gap) for gap in result.gaps)
    if result.debit_owed:
        yield Message(
            "Owed: {amount}, since a cash or registered account may not borrow.", amount=Money(result.debit_owed)
        )
    if result.pairing_gap:
        gap = result.pairing_gap.quantize(CENT, ROUND_CEILING, EXACT)
        yield Message("Note: The solver ran out of time. The least may be lower, by {amount} at most.", amount=gap)
    yield from (Message("Note: {note}", note=note) for note in result.notes if result.complete)


def leg_text(leg: Position, language: Language) -> str:
    """Word a leg as the portfolio file has it, so that a currency strike is in cents again."""
    shown = leg_to_json(leg)
    quantity, kind = language.figure(f"{Decimal(shown['quantity']):+,f}"), language.gettext(_KINDS[shown["kind"]])
    held = " ".join(filter(None, (quantity, shown["underlying"], kind, shown.get("expiry"))))
    if "strike" not in shown:
        return held
    in_cents = leg.instrument.underlying.asset_class is AssetClass.CURRENCY
    strike = Decimal(number_text(Decimal(shown["strike"]) * (100 if in_cents else 1)))
    return language.worded(Message("{series} at {strike}", series=held, strike=strike))


def _arithmetic(line: Line, language: Language) -> Iterator[str]:
    terms = {**line.terms, "stated": line.stated}

    def value(code: str) -> str:
        unit = TERMS[code].unit if code in TERMS else Unit.NUMBER
        if unit is Unit.RATE:
            return f"{term_text(terms[code] * 100)} %"
        exact = Decimal(term_text(terms[code]))
        return f"{to_cents(exact) if unit is Unit.MONEY and exact == to_cents(exact) else exact:f}"

    def filled(formula: str) -> str:
        text = fill(formula, value)
        return text.replace(", ", " ; ").replace(".", ",") if language.is_french else text

    for code in codes_in(line.formula + line.requirement_formula):
        if code != "stated":
            label = TERMS[code].label if code in TERMS else code
            yield language.worded(Message("{label}: {value}", label=label, value=filled(f"{{{code}}}")))
    yield f"{language.gettext('Stated')} = {filled(line.formula)}"
    if line.requirement_formula != "{stated}":
        yield f"{language.gettext('Requirement')} = {filled(line.requirement_formula)}"
