"""The JSON that `margindesk calculate` prints: each result's `to_json()`, one account a line of text."""

from collections.abc import Iterator, Sequence
from datetime import date

from margin.rules.json_text import JsonWriter, encode
from margin.rules.results import Result
from margin.rules.rulebook import Rulebook
from tabular.wording import Message


def as_json(
    results: Sequence[Result], rulebook: Rulebook, day: date, *, totals: bool = False, notes: Sequence[Message] = ()
) -> Iterator[str]:
    """Yield the JSON in pieces. With `totals`, accounts have no `lines`. `notes` tell what the reader assumed."""
    writer = JsonWriter()
    told = f'"notes":{encode(list(map(str, notes)))},' if notes else ""
    yield f'{{"date":"{day}","rulebook":{encode(rulebook.name)},{told}"accounts":['
    for number, result in enumerate(results):
        figures = encode(result.figures_to_json())
        if not totals:
            figures = f'{figures[:-1]},"lines":{writer.lines(result.explain())}}}'
        yield f"{',' if number else ''}\n{figures}"
    yield "]}\n"
