"""The CSV or Excel file that `margindesk calculate --output` writes."""

from argparse import ArgumentTypeError
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from margin.portfolio.table_report import account_type_of, leg_text, remarks
from margin.rules import reference
from margin.rules.results import Result
from margin.rules.rulebook import Rulebook
from margin.rules.storage import number_text
from tabular.problems import BadFile
from tabular.terminal.language import Language
from tabular.wording import N_, Message, Money
from tabular.writer import csv_chunks, write_xlsx

_OF_AN_ACCOUNT = (
    *(N_("Date"), N_("Rulebook"), N_("Account"), N_("Account type")),
    *(N_("Requirement"), N_("Equity"), N_("Deficiency"), N_("Notes")),
)
_OF_A_LINE = (N_("Article"), N_("Rule"), N_("Position"), N_("Quantity"), N_("Stated"), N_("Requirement of the line"))


def spreadsheet_path(text: str) -> Path:
    if Path(text).suffix.lower() not in (".csv", ".xlsx"):
        raise ArgumentTypeError("name a file that ends in .csv or .xlsx")
    return Path(text)


def write_spreadsheet(
    path: Path, results: Sequence[Result], rulebook: Rulebook, day: date, language: Language, *, totals: bool
) -> None:
    """Write a row for each account, then its lines in columns of their own, so that any column can be summed."""
    headers = [language.gettext(heading) for heading in (*_OF_AN_ACCOUNT, *(() if totals else _OF_A_LINE))]
    rows = (row for result in results for row in _rows(result, rulebook, day, language, totals))
    code = "fr" if language.is_french else "en"
    try:
        with path.open("wb") as file:
            if path.suffix.lower() == ".csv":
                file.writelines(csv_chunks(headers, rows, code))
            else:
                write_xlsx(file, headers, rows, code, title=language.gettext("Requirement"), text_columns=[2])
    except OSError as error:
        cause = Message("{path} cannot be opened: {reason}.", path=str(path), reason=error.strerror or "")
        raise BadFile.because(cause) from error


def _rows(result: Result, rulebook: Rulebook, day: date, language: Language, totals: bool) -> Iterator[list[object]]:
    account = [day, rulebook.name, result.account.name, account_type_of(result, language)]
    figures = [None if each is None else Money(each) for each in (result.requirement, result.equity, result.deficiency)]
    notes = " ".join(map(language.worded, remarks(result))) or None
    yield [*account, *figures, notes, *([] if totals else [None] * len(_OF_A_LINE))]
    for line in () if totals else result.explain():
        entry = reference.find(rulebook, line.article, line.rule)
        rule = language.gettext(entry.title) if entry else line.rule
        legs = "; ".join(leg_text(leg, language) for leg in line.legs) or line.reference
        amounts = Decimal(number_text(line.quantity)), Money(line.stated), Money(line.requirement)
        yield [*account, None, None, None, None, line.article, rule, legs, *amounts]
