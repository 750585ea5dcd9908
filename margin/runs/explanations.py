"""Writing the JSON that a result keeps. `Explanation.content` reads it."""

import json
import zlib
from dataclasses import replace
from typing import Any

from margin.rules.account import Account, Position
from margin.rules.instruments import Instrument
from margin.rules.storage import account_to_json, instrument_to_json, number_text
from margin.runs.methods import Outcome

_text = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class InputWriter:
    """Writes what `account_to_json` gives, but each instrument only once, since many accounts share it."""

    def __init__(self) -> None:
        # The instrument is kept so that its id is not used again.
        self._written: dict[int, tuple[Instrument, str]] = {}

    def inputs(self, account: Account, settings: dict[str, Any]) -> str:
        """The members `inputs` and `settings`, without the braces around them."""
        rest = _text(account_to_json(replace(account, positions=())))
        positions = ",".join(map(self._position, account.positions))
        return f'"inputs":{rest[:-1]},"positions":[{positions}]}},"settings":{json.dumps(settings, sort_keys=True)}'

    def _position(self, position: Position) -> str:
        instrument = position.instrument
        if id(instrument) not in self._written:
            self._written[id(instrument)] = instrument, _text(instrument_to_json(instrument))
        cover = f',"cover":"{position.cover}"' if position.cover else ""
        written = self._written[id(instrument)][1]
        return f'{{"instrument":{written},"quantity":"{number_text(position.quantity)}"{cover}}}'


def pack(inputs: str, outcome: Outcome) -> bytes:
    explained = {
        "lines": [line.to_json() for line in outcome.result.lines],
        "notes": [note.to_json() for note in outcome.result.notes],
        "pairing_gap": str(outcome.result.pairing_gap),
        "extras": outcome.extras,
    }
    return zlib.compress(f"{{{inputs},{_text(explained)[1:]}".encode(), level=3)
