"""Write the JSON of `Line.to_json` and `account_to_json` quickly, for many accounts.

Most of it is the same wherever a rule or a series appears, so those parts are encoded once.
"""

import json
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from margin.rules.account import Account, Position
from margin.rules.instruments import Instrument
from margin.rules.results import Line, term_text
from margin.rules.storage import account_to_json, instrument_to_json, number_text, outline_of

encode = json.JSONEncoder(check_circular=False, separators=(",", ":")).encode
_OF_THE_RULE = ("article", "rule", "source", "formula", "requirement_formula")


class JsonWriter:
    def __init__(self) -> None:
        self._rules: dict[tuple[str, ...], str] = {}
        self._legs = _position_writer(outline_of)
        self._positions = _position_writer(lambda instrument: {"instrument": instrument_to_json(instrument)})

    def account(self, account: Account) -> str:
        rest = encode(account_to_json(replace(account, positions=())))
        return f'{rest[:-1]},"positions":[{self._positions(account.positions)}]}}'

    def lines(self, lines: Iterable[Line]) -> str:
        return f"[{','.join(map(self._line, lines))}]"

    def _line(self, line: Line) -> str:
        quantity = int(line.quantity)
        if line.currency or line.reference or line.losses or quantity != line.quantity:
            return encode(line.to_json())
        key = (line.article, line.rule, line.source, line.formula, line.requirement_formula)
        if (rule := self._rules.get(key)) is None:
            rule = self._rules[key] = encode(dict(zip(_OF_THE_RULE, key, strict=True)))[:-1]
        terms = ",".join([f'"{code}":"{term_text(value)}"' for code, value in line.terms.items()])
        return (
            f'{rule},"quantity":{quantity},"stated":"{line.stated:.2f}","requirement":"{line.requirement:.2f}",'
            f'"legs":[{self._legs(line.legs)}],"terms":{{{terms}}}}}'
        )


def _position_writer(describe: Callable[[Instrument], dict[str, Any]]) -> Callable[[Iterable[Position]], str]:
    """Return a function that writes a position as JSON: its instrument, then its quantity and its cover."""
    # The cache keeps each instrument alive, so that no other object can reuse its id.
    known: dict[int, tuple[Instrument, str]] = {}

    def write(positions: Iterable[Position]) -> str:
        texts = []
        for position in positions:
            instrument = position.instrument
            if (entry := known.get(id(instrument))) is None:
                entry = known[id(instrument)] = instrument, encode(describe(instrument))[:-1]
            cover = f',"cover":"{position.cover}"' if position.cover else ""
            texts.append(f'{entry[1]},"quantity":"{number_text(position.quantity)}"{cover}}}')
        return ",".join(texts)

    return write
