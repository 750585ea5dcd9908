"""Settles what `1,200` or `03/04/2006` means: as the user stated, or else from the rest of the file."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from functools import cached_property

from tabular.cells import Stored
from tabular.conventions import UNSTATED, Conventions
from tabular.dates import date_readings, not_a_date
from tabular.numbers import not_a_number, number_readings, without_percent_sign
from tabular.problems import BadValue, quoted
from tabular.wording import Message

# Each call goes through the file again, and gives (column, cell) pairs.
Survey = Callable[[], Iterable[tuple[str, str]]]


class Notation:
    """Reads one file's numbers and dates. The file is surveyed only once a value proves ambiguous."""

    def __init__(
        self,
        stated: Conventions = UNSTATED,
        numbers: Survey = tuple,
        dates: Survey = tuple,
        *,
        semicolons: bool = False,
    ) -> None:
        self._stated = stated
        self._numbers = numbers
        self._dates = dates
        self._semicolons = semicolons
        self._points_group_thousands = False
        self.notes: list[Message] = []

    def read_number(self, text: str, column: str = "") -> Decimal:
        readings = number_readings(text)
        if not readings:
            raise not_a_number(text)
        if mark := self._stated.decimal_mark:
            if mark not in readings:
                raise BadValue(Message("“{text}” does not use the decimal mark that was stated.", text=quoted(text)))
            return readings[mark]
        if len(readings) == 1 or readings["point"] == readings["comma"]:
            return next(iter(readings.values()))
        mark = self._settle_mark(text, column)
        if mark == "comma":
            self._note(Message("The file's other numbers show that its decimal mark is the comma."))
        elif "," in text:
            self._note(Message("The file's other numbers show that its commas separate thousands."))
        return readings[mark]

    def _settle_mark(self, text: str, column: str) -> str:
        in_column = self._marks[column]
        shown = in_column or set().union(*self._marks.values())
        # Neither of Canada's languages groups thousands with points, so that reading needs more support.
        if "." in text and not shown and not self._semicolons:
            return "point"
        stray_point = "." in text and in_column == {"comma"} and not self._points_group_thousands
        if len(shown) == 1 and not stray_point:
            return next(iter(shown))
        low, high = sorted(number_readings(text).values(), key=abs)
        raise BadValue(
            Message(
                "“{text}” is ambiguous: it may be {low} or {high}, and the rest of the file does not settle it. "
                "State the decimal mark (--decimal-mark point or comma).",
                text=quoted(text),
                low=low.normalize(),
                high=str(high),
            )
        )

    @cached_property
    def _marks(self) -> defaultdict[str, set[str]]:
        """The decimal marks that each column is seen to use."""
        marks = defaultdict[str, set[str]](set)
        for column, text in self._numbers():
            if ("," in text or "." in text) and not isinstance(text, Stored):
                readings = number_readings(without_percent_sign(text.strip()))
                if len(readings) == 1:
                    marks[column].update(readings)
                    self._points_group_thousands |= "comma" in readings and "." in text
        return marks

    def read_date(self, text: str) -> date:
        readings = date_readings(text)
        if not readings:
            raise not_a_date(text)
        if order := self._stated.date_order:
            if order not in readings:
                raise BadValue(Message("“{text}” is not a date in the order that was stated.", text=quoted(text)))
            return readings[order]
        days = set(readings.values())
        if len(days) == 1:
            return days.pop()
        orders = set.intersection(set(readings), *self._orders)
        if len(settled := {readings[order] for order in orders}) == 1:
            if len(orders) == 1:
                self._note(
                    Message("The file's other dates show that their order is {order}.", order=_ORDERS[min(orders)])
                )
            return settled.pop()
        raise BadValue(
            Message(
                "“{text}” is ambiguous: it may be {first} or {second}, and the rest of the file does not settle it. "
                "State the order of day and month (--date-order dmy, mdy or ymd).",
                text=quoted(text),
                first=min(days),
                second=max(days),
            )
        )

    @cached_property
    def _orders(self) -> set[frozenset[str]]:
        """For each of the file's dates, the orders that it allows."""
        orders = set()
        seen: set[str] = set()
        for _, text in self._dates():
            if text not in seen:
                if len(seen) < 50_000:
                    seen.add(text)
                orders.add(frozenset(date_readings(text.strip())))
        return orders - {frozenset()}

    def _note(self, note: Message) -> None:
        if note not in self.notes:
            self.notes.append(note)


_ORDERS = {"dmy": Message("day, month, year"), "mdy": Message("month, day, year"), "ymd": Message("year, month, day")}
