"""The firm's own gain or loss since its capital figures: each day's positions, at the next day's prices.

Each capital result keeps its day's step and closing positions, so the next day needs only that and its own prices.
"""

import hashlib
import json
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, Self

from accounts.positions.models import Snapshot
from accounts.scoping import in_scope
from margin.doubts.doubt import Doubt
from margin.doubts.doubt import stored as stored_doubts
from margin.rules.gains import UNKNOWN, Mark, greatest_gain
from margin.rules.results import ZERO, to_cents
from margin.rules.rulebook import Rulebook
from margin.rules.storage import number_text
from margin.runs.doubts.accounts import doubts_for
from margin.runs.holdings import PositionKey
from margin.runs.market import Market
from margin.runs.marks import Marked, Markets, OwnBook, marks_on, own_book
from margin.runs.models import CapitalWorking
from margin.runs.splits import after_splits
from rates.calendar.days import Calendar
from rates.calendar.service import desk_calendar
from tabular.wording import Message

_MOST_SENTENCES = 5


class Carried(NamedTuple):
    """A position at a day's close, with the mark from which its next gain is counted."""

    quantity: Decimal
    marked: Marked


class Unknown(NamedTuple):
    """The part of a gain that cannot be computed: why, and the most that it can be. None is no bound."""

    causes: tuple[Message, ...] = ()
    at_most: Decimal | None = ZERO

    def plus(self, cause: Message, at_most: Decimal | None) -> "Unknown":
        total = None if self.at_most is None or at_most is None else self.at_most + at_most
        return Unknown(_with(self.causes, cause), total)


@dataclass(frozen=True)
class Gain:
    """The gain from the close of `since` to the close of `day`."""

    day: date
    figures_date: date | None
    since: date | None = None  # None until a snapshot gives it a start
    start: date | None = None  # of the last step
    basis: str = ""  # the digest of the gain to which that step was added
    brought_forward: Decimal = ZERO
    step: tuple[tuple[Decimal, Mark, Mark], ...] = ()  # each priced position's quantity and two marks
    lasting: Unknown = field(default_factory=Unknown)  # what later prices cannot mend
    unknown: Unknown = field(default_factory=Unknown)  # that, and the positions that have no price today
    notes: tuple[Message, ...] = ()
    book: dict[PositionKey, Carried] = field(default_factory=dict)
    lacks_rows: bool = False
    unheld: tuple[PositionKey, ...] = ()  # priced for the step, although the day's snapshot does not hold them
    doubts: tuple[Doubt, ...] = ()  # on the positions and prices of every step so far

    @cached_property
    def known(self) -> Decimal:
        return self.brought_forward + to_cents(sum((greatest_gain(*leg) or ZERO for leg in self.step), ZERO))

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.to_json()).encode()).hexdigest()[:32]

    def to_json(self) -> dict[str, Any]:
        return {
            "days": [_text(each) for each in (self.day, self.figures_date, self.since, self.start)],
            "basis": self.basis,
            "brought_forward": _text(self.brought_forward),
            "step": [[_text(quantity), *map(_texts, marks)] for quantity, *marks in self.step],
            "unknown": [[_messages(each.causes), _text(each.at_most)] for each in (self.lasting, self.unknown)],
            "notes": _messages(self.notes),
            "book": [_carried_to_json(held, carried) for held, carried in self.book.items()],
            "lacks_rows": self.lacks_rows,
            "doubts": stored_doubts(self.doubts),
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        day, *days = stored["days"]
        figures_date, since, start = map(_day, days)
        lasting, unknown = (
            Unknown(tuple(map(Message.from_json, why)), _number(most)) for why, most in stored["unknown"]
        )
        return cls(
            date.fromisoformat(day),
            figures_date,
            since,
            start,
            stored["basis"],
            Decimal(stored["brought_forward"]),
            tuple((Decimal(quantity), _mark(old), _mark(new)) for quantity, old, new in stored["step"]),
            lasting,
            unknown,
            tuple(map(Message.from_json, stored["notes"])),
            dict(map(_carried_from_json, stored["book"])),
            stored["lacks_rows"],
            doubts=tuple(map(Doubt.from_json, stored.get("doubts") or ())),
        )


def first_close(figures_date: date, calendar: Calendar) -> date:
    """Return the day whose closing prices are in the capital figures of this date."""
    is_known = calendar.covers(figures_date) and calendar.covers(figures_date - timedelta(weeks=2))
    return calendar.on_or_before(figures_date) if is_known else figures_date


def stored_gain(day: date, figures_date: date | None) -> Gain | None:
    """Return the gain that the day's current result kept for the firm in scope, if it counts from these figures."""
    kept = CapitalWorking.scoped.filter(result__date=day, result__is_current=True, result__figures_date=figures_date)
    working = kept.first()
    return Gain.from_json(working.content["gain"]) if working else None


@in_scope
def gain_on(participant_id: int, day: date, figures_date: date | None, markets: Markets, rulebook: Rulebook) -> Gain:
    """Add the day's step to the last one stored. Earlier days that have none are computed on the way."""
    calendar, days, gain = desk_calendar(), [day], None
    if figures_date and figures_date < day:
        sent = Snapshot.scoped.filter(kind=Snapshot.Kind.POSITIONS, is_current=True, date__lt=day)
        earlier = sent.filter(date__gte=first_close(figures_date, calendar)).order_by("-date")
        for each in earlier.values_list("date", flat=True):
            if gain := stored_gain(each, figures_date):
                break
            days.append(each)
    for each in reversed(days):
        book = own_book(participant_id, each, markets, rulebook)
        carried = _in_new_shares(gain, markets(each).of(participant_id), book) if gain and gain.book else {}
        keys = dict.fromkeys([*carried, *(book.quantities if book else ())])
        marks = marks_on(participant_id, each, keys, markets)
        doubts = doubts_for(participant_id, markets(each)).of_gain(keys) if keys else []
        if gain:
            doubts += gain.doubts
            gain = replace(_after(replace(gain, book=carried), each, book, marks, calendar), basis=gain.digest)
        else:
            gain = _opening(each, figures_date, book, marks, calendar)
        gain = replace(gain, doubts=tuple(doubts))
    assert gain
    return gain


def _in_new_shares(gain: Gain, market: Market, book: OwnBook | None) -> dict[PositionKey, Carried]:
    """Return the positions of a gain's close as any split since then has left them, each with the same worth."""
    changed = after_splits(list(gain.book), gain.day, market, book.quantities if book else ())
    carried = {held: each for held, each in gain.book.items() if held not in changed}
    for old, (held, ratio) in changed.items():
        quantity, marked = gain.book[old]
        low, high = (None if bound is None else bound / ratio for bound in marked.mark[:2])
        mark = marked.mark._replace(low=low, high=high)
        if other := carried.get(held):
            # Two series were adjusted into one. Their marks cannot be added, so the gain is not known.
            carried[held] = Carried(other.quantity + quantity * ratio, marked._replace(mark=UNKNOWN))
        else:
            carried[held] = Carried(quantity * ratio, marked._replace(mark=mark))
    return carried


def _opening(
    day: date, figures_date: date | None, book: OwnBook | None, marks: dict[PositionKey, Marked], calendar: Calendar
) -> Gain:
    gain = Gain(day, figures_date, since=day if book else None)
    if book is None:
        return gain
    if figures_date and first_close(figures_date, calendar) < day > figures_date:
        note = Message(
            "The desk has no positions for {reported}, the date of the capital figures. Any gain or loss from then to "
            "{day} is not counted.",
            reported=figures_date,
            day=day,
        )
        gain = replace(gain, notes=(note,))
    return replace(gain, book=_closing(book, marks), lacks_rows=book.lacks_rows)


def _closing(book: OwnBook, marks: dict[PositionKey, Marked]) -> dict[PositionKey, Carried]:
    return {held: Carried(size, marks[held]) for held, size in book.quantities.items() if not marks[held].has_expired}


def _after(before: Gain, day: date, book: OwnBook | None, marks: dict[PositionKey, Marked], calendar: Calendar) -> Gain:
    closing = _closing(book, marks) if book else {}
    lasting, notes, step, waiting = before.lasting, before.notes, [], []
    if before.lacks_rows:
        cause = Message("The firm's own gain or loss is not known: rows of {day} were set aside.", day=before.day)
        lasting = lasting.plus(cause, None)
    if calendar.covers(before.day) and calendar.covers(day) and calendar.days_between(before.day, day) > 1:
        note = Message(
            "No positions were received between {first} and {last}: those of {first} are taken as held throughout.",
            first=before.day,
            last=day,
        )
        notes = _with(notes, note)

    for held, (quantity, old) in before.book.items():
        new = marks[held]
        if old.mark.is_priced and new.mark.is_priced:
            step.append((quantity, old.mark, new.mark))
            continue
        has_no_source = old.is_firms_price or (old.matures or date.max) <= day
        if old.mark.is_priced and book and held not in book.quantities and has_no_source:
            note = Message(
                "The firm no longer holds {name}, which has no price for {day}. "
                "It is taken as closed at its last price.",
                name=old.name,
                day=day,
            )
            notes = _with(notes, note)
            continue
        cause = Message(
            "The firm's own gain or loss is not known: {name} cannot be valued on {day}.",
            name=old.name,
            day=new.day if old.mark.is_priced else old.day,
        )
        at_most = greatest_gain(quantity, old.mark, new.mark)
        if old.mark.is_priced and held in closing and closing[held].quantity == quantity:
            # The position has not changed, so its next price will give its whole gain.
            closing[held] = Carried(quantity, old)
            waiting.append((cause, at_most))
        else:
            lasting = lasting.plus(cause, at_most)

    unknown = lasting
    for cause, at_most in waiting:
        unknown = unknown.plus(cause, at_most)
    return Gain(
        day,
        before.figures_date,
        before.since,
        start=before.day,
        brought_forward=before.known,
        step=tuple(step),
        lasting=lasting,
        unknown=unknown,
        notes=notes,
        book=closing,
        lacks_rows=bool(book and book.lacks_rows),
        unheld=tuple(held for held in before.book if held not in closing),
    )


def _with(sentences: tuple[Message, ...], another: Message) -> tuple[Message, ...]:
    """Add a sentence to the first few, or say that there are more."""
    if len(sentences) >= _MOST_SENTENCES:
        return (*sentences[:_MOST_SENTENCES], Message("There are more cases of this kind."))
    return sentences if another in sentences else (*sentences, another)


def _carried_to_json(held: PositionKey, carried: Carried) -> list[Any]:
    name, mark, day, _, matures, is_firms_price = carried.marked
    key = held._asdict() | {"maturity": _text(held.maturity), "contract_rate": _text(held.contract_rate)}
    return [key, _text(carried.quantity), name.to_json(), _texts(mark), _text(day), _text(matures), is_firms_price]


def _carried_from_json(stored: list[Any]) -> tuple[PositionKey, Carried]:
    key, quantity, name, mark, day, matures, is_firms_price = stored
    held = PositionKey(**key | {"maturity": _day(key["maturity"]), "contract_rate": _number(key["contract_rate"])})
    marked = Marked(Message.from_json(name), _mark(mark), date.fromisoformat(day), False, _day(matures), is_firms_price)
    return held, Carried(Decimal(quantity), marked)


def _text(value: Decimal | date | None) -> str | None:
    if value is None:
        return None
    return number_text(value) if isinstance(value, Decimal) else value.isoformat()


def _texts(mark: Mark) -> list[str | None]:
    return list(map(_text, mark))


def _messages(messages: tuple[Message, ...]) -> list[dict[str, Any]]:
    return [each.to_json() for each in messages]


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _number(text: str | None) -> Decimal | None:
    return Decimal(text) if text else None


def _mark(stored: list[str]) -> Mark:
    low, high, rate = stored
    return Mark(_number(low), _number(high), Decimal(rate))
