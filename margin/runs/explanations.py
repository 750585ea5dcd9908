"""Writing the JSON that a result keeps. `Explanation.content` reads it."""

import json
import zlib
from collections.abc import Sequence
from typing import Any

from margin.rules.account import Account
from margin.rules.json_text import JsonWriter, encode
from margin.runs.methods import Outcome
from tabular.wording import Message

_sorted = json.JSONEncoder(sort_keys=True).encode


class InputWriter(JsonWriter):
    def inputs(self, account: Account, settings: dict[str, Any]) -> str:
        """Return the JSON members `inputs` and `settings`, without the braces around them."""
        return f'"inputs":{self.account(account)},"settings":{_sorted(settings)}'


def pack(inputs: str, outcome: Outcome, writer: JsonWriter | None = None, notes: Sequence[Message] = ()) -> bytes:
    """Return an account's explanation as compressed JSON. It is faster if many accounts share one `writer`."""
    result = outcome.result
    lines = (writer or JsonWriter()).lines(result.lines)
    rest = {
        "notes": [note.to_json() for note in (*result.notes, *notes)],
        "pairing_gap": str(result.pairing_gap),
        "extras": outcome.extras,
    }
    return zlib.compress(f'{{{inputs},"lines":{lines},{encode(rest)[1:]}'.encode(), level=3)
