"""Writing the JSON that a result keeps. `Explanation.content` reads it."""

import json
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import zstandard

from margin.rules.account import Account
from margin.rules.json_text import JsonWriter, encode
from margin.runs.methods import Outcome
from margin.runs.models import Bundle, Explanation, Run
from tabular.batches import batches
from tabular.bulk import insert_rows
from tabular.wording import Message

# A larger bundle saves little more, and opening one account unpacks it all.
_IN_A_BUNDLE, _LEVEL = 250, 6
_sorted = json.JSONEncoder(sort_keys=True).encode


class InputWriter(JsonWriter):
    def inputs(self, account: Account, settings: dict[str, Any]) -> str:
        """Return the JSON members `inputs` and `settings`, without the braces around them."""
        return f'"inputs":{self.account(account)},"settings":{_sorted(settings)}'


def pack(inputs: str, outcome: Outcome, writer: JsonWriter | None = None, notes: Sequence[Message] = ()) -> bytes:
    """Return one account's explanation, compressed alone, as `Explanation.packed` holds it."""
    return zlib.compress(as_text(inputs, outcome, writer, notes).encode(), level=3)


def as_text(inputs: str, outcome: Outcome, writer: JsonWriter | None = None, notes: Sequence[Message] = ()) -> str:
    """Return an account's explanation as one line of JSON. It is faster if many accounts share one `writer`."""
    result = outcome.result
    lines = (writer or JsonWriter()).lines(result.lines)
    rest = {
        "notes": [note.to_json() for note in (*result.notes, *notes)],
        "pairing_gap": str(result.pairing_gap),
        "extras": outcome.extras,
    }
    return f'{{{inputs},"lines":{lines},{encode(rest)[1:]}'


def store_explanations(run: Run, participant_id: int, texts: Mapping[int, str]) -> None:
    """Store the explanations of these results, given by their ids."""
    rows = []
    for ids in batches(sorted(texts), _IN_A_BUNDLE):
        packed = zstandard.compress("\n".join(texts[pk] for pk in ids).encode(), _LEVEL)
        bundle = Bundle.scoped.create(run=run, participant_id=participant_id, packed=packed)
        rows += [(pk, b"", bundle.pk, place) for place, pk in enumerate(ids)]
    insert_rows(Explanation, ["result", "packed", "bundle", "place"], rows)
