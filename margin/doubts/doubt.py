import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from hashlib import sha256
from typing import Any, Self

from margin.findings.kinds import Detection, Kind
from tabular.wording import Message


@dataclass(frozen=True)
class Doubt:
    """Why one input may be wrong. Its key is a hash of the doubted values, so other values make another doubt."""

    kind: str  # the code of its finding
    key: str
    day: date  # the first day that it can bear on
    message: Message
    baseline: date | None = None  # of a snapshot: the day of the last trusted one

    @classmethod
    def of(cls, kind: Kind, day: date, message: Message, *content: object, baseline: date | None = None) -> Self:
        """`content` is whatever identifies the doubted values and is not in the message."""
        text = json.dumps([kind.code, day, message.to_json()["values"], content], sort_keys=True, default=str)
        return cls(kind.code, sha256(text.encode()).hexdigest()[:32], day, message, baseline)

    def to_json(self) -> dict[str, Any]:
        days = {"day": self.day.isoformat(), "baseline": self.baseline and self.baseline.isoformat()}
        return {"kind": self.kind, "key": self.key, "message": self.message.to_json(), **days}

    @classmethod
    def from_json(cls, row: dict[str, Any]) -> Self:
        baseline = date.fromisoformat(row["baseline"]) if row["baseline"] else None
        return cls(row["kind"], row["key"], date.fromisoformat(row["day"]), Message.from_json(row["message"]), baseline)


def stored(doubts: Iterable[Doubt]) -> list[dict[str, Any]] | None:
    """Return doubts as a result keeps them: each once, in a fixed order, and None if there is none."""
    return [doubt.to_json() for doubt in sorted(set(doubts), key=lambda each: (each.day, each.key))] or None


def cautions(causes: Iterable[Message]) -> list[Message]:
    """Return a sentence for each cause of doubt, to be shown among a figure's notes."""
    return [Message("These figures are provisional. {cause}", cause=cause) for cause in dict.fromkeys(causes)]


def provisional(detection: Detection) -> Detection:
    """Return a detection whose words say that it rests on a doubted input, in lists and e-mails alike."""
    message = Message("{text} This is provisional: it rests on a doubted input.", text=detection.message)
    return replace(detection, message=message)
