"""Released names that the desk no longer uses. They are reached through `tabular.moves`."""

from argparse import Namespace
from collections.abc import Callable, Iterable

from margin.portfolio.command import reading
from tabular.reader import Table
from tabular.terminal.standalone import Console


def run(options: Namespace, answer: Callable[[Table], Iterable[str]]) -> int:
    """Open the portfolio file, and print the pieces of text that `answer` makes of it."""
    console = Console(Namespace(**{"language": "en", "json": False} | vars(options)))

    def work() -> Iterable[str]:
        with reading(options, console) as table:
            pieces = answer(table)
        console.tell(table.notes)
        return pieces

    return console.answer(work)
