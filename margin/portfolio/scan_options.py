"""The options of `margindesk calculate` that choose a risk-based method."""

import json
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from margin.rules.results import Result
from margin.rules.rulebooks import RULEBOOKS
from tabular.problems import BadFile
from tabular.wording import Message

if TYPE_CHECKING:
    from margin.rules.scan.assumptions import Assumptions
    from margin.rules.scan.files.matching import FileArrays

STRATEGY = "strategy"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        choices=[STRATEGY, "span", "tims"],
        default=STRATEGY,
        metavar="NAME",
        help="span or tims, for the firm accounts that hold only listed derivatives (default: %(default)s)",
    )
    parser.add_argument("--assumptions", type=_read, metavar="FILE", help="a JSON file of settings for SPAN or TIMS")
    parser.add_argument("--risk-file", type=Path, metavar="FILE", help="a clearing house's SPAN file, for span")


def check_arguments(parser: ArgumentParser, options: Namespace) -> None:
    if options.risk_file and options.method != "span":
        parser.error("--risk-file needs --method span")
    if options.risk_file and options.assumptions:
        parser.error("--risk-file gives every parameter, so --assumptions cannot go with it")


def read_arrays(path: Path | None) -> "FileArrays | None":
    """Read `--risk-file`, if it was given. Raises `BadFile`."""
    if path is None:
        return None
    from margin.rules.scan.files.matching import FileArrays
    from margin.rules.scan.files.reading import read_risk_file

    try:
        return FileArrays(read_risk_file(path))
    except BadFile as error:
        raise BadFile.because(Message("{name}: {cause}", name=path.name, cause=error.problems[0].message)) from error


def under_method(results: Sequence[Result], day: date, options: Mapping[str, Any]) -> Sequence[Result]:
    """The strategy rules' results, as the chosen method leaves them."""
    if options["method"] == STRATEGY:
        return results
    # The strategy rules do not wait for the pricing code to load.
    from margin.rules.scan.assumptions import Assumptions, Method
    from margin.rules.scan.engine import rescan

    assumptions = options["assumptions"] or Assumptions()
    return rescan(
        results,
        day,
        Method(options["method"]),
        assumptions,
        RULEBOOKS.get(options.get("rulebook", "")),
        options.get("arrays"),
    )


def _read(path: str) -> "Assumptions":
    from margin.rules.scan.storage import assumptions_from_json

    try:
        return assumptions_from_json(json.loads(Path(path).read_bytes(), parse_float=Decimal))
    except (OSError, ValueError, RecursionError) as error:
        raise ArgumentTypeError(f"{path}: {error}") from error
