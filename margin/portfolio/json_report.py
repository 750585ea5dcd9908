"""The JSON that `margindesk calculate` prints: each result's `to_json()`, one account a line of text."""

from collections.abc import Iterator, Sequence
from datetime import date

from margin.rules.json_text import JsonWriter, encode
from margin.rules.results import Result
from margin.rules.rulebook import Rulebook


def as_json(results: Sequence[Result], rulebook: Rulebook, day: date) -> Iterator[str]:
    writer = JsonWriter()
    yield f'{{"date":"{day}","rulebook":{encode(rulebook.name)},"accounts":['
    for number, result in enumerate(results):
        figures = encode(result.figures_to_json())[:-1]
        yield f'{"," if number else ""}\n{figures},"lines":{writer.lines(result.explain())}}}'
    yield "]}\n"
