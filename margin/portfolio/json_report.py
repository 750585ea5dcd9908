"""The JSON that `margindesk calculate` prints: each result's `to_json()`, one account a line of text.

Most of a line is the same wherever its rule or its series appears, so those parts are encoded once.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from margin.rules.account import Position
from margin.rules.instruments import Instrument
from margin.rules.results import Line, Result, term_text
from margin.rules.rulebook import Rulebook
from margin.rules.storage import leg_to_json, number_text

_encode = json.JSONEncoder(check_circular=False, separators=(",", ":")).encode
_OF_THE_RULE = ("article", "rule", "source", "formula", "requirement_formula")


def as_json(results: Sequence[Result], rulebook: Rulebook, day: date) -> Iterator[str]:
    writer = _Writer()
    yield f'{{"date":"{day}","rulebook":{_encode(rulebook.name)},"accounts":['
    for number, result in enumerate(results):
        yield f"{',' if number else ''}\n{writer.account(result)}"
    yield "]}\n"


class _Writer:
    def __init__(self) -> None:
        self._rules: dict[tuple[str, str], str] = {}
        # Each entry holds its instrument, so no other object can take that identity.
        self._series: dict[int, tuple[Instrument, str]] = {}

    def account(self, result: Result) -> str:
        figures = replace(result, exact_lines=tuple).to_json()
        del figures["lines"]
        return f'{_encode(figures)[:-1]},"lines":[{",".join(map(self._line, result.explain()))}]}}'

    def _line(self, line: Line) -> str:
        quantity = int(line.quantity)
        if line.currency or line.reference or line.losses or quantity != line.quantity:
            return _encode(line.to_json())
        rule = self._rules.get((line.article, line.rule)) or self._rule(line)
        legs = ",".join(map(self._leg, line.legs))
        terms = ",".join([f'"{code}":"{term_text(value)}"' for code, value in line.terms.items()])
        amounts = f'"quantity":{quantity},"stated":"{line.stated:.2f}","requirement":"{line.requirement:.2f}"'
        return f'{rule},{amounts},"legs":[{legs}],"terms":{{{terms}}}}}'

    def _rule(self, line: Line) -> str:
        stored = line.to_json()
        text = self._rules[line.article, line.rule] = _encode({key: stored[key] for key in _OF_THE_RULE})[:-1]
        return text

    def _leg(self, leg: Position) -> str:
        if leg.cover:
            return _encode(leg_to_json(leg))
        known = self._series.get(id(leg.instrument))
        if known is None:
            outline = {key: value for key, value in leg_to_json(leg).items() if key != "quantity"}
            known = self._series[id(leg.instrument)] = leg.instrument, _encode(outline)[:-1]
        return f'{known[1]},"quantity":"{number_text(leg.quantity)}"}}'
