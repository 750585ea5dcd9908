"""Finds what a cell names: an account by its number, a row's participant, its date."""

import datetime
from typing import Any

from django.db.models import Model, QuerySet

from tabular.columns import Column
from tabular.kinds.load import Load
from tabular.problems import BadValue, quoted
from tabular.wording import N_, Message

PARTICIPANT = Column(
    "participant",
    en=("Participant", "participant code", "firm"),
    fr=("Participant", "participant agréé", "firme"),
    help=N_("The participant's code, unless you give it with the file."),
)


class Register:
    """Finds rows by one field. A name is taken as typed, or else in another case if only one row fits."""

    def __init__(self, rows: QuerySet[Any], field: str) -> None:
        self._exact: dict[str, Any] = {str(getattr(row, field)): row for row in rows.order_by().iterator()}
        self._caseless: dict[str, Any] = {}
        for name, row in self._exact.items():
            self._caseless[name.casefold()] = None if name.casefold() in self._caseless else row

    def get(self, name: str) -> Any:
        return self._exact.get(name) or self._caseless.get(name.casefold())

    def find(self, name: str, column: str) -> Any:
        if (row := self.get(name)) is None:
            raise unknown(name, column)
        return row

    def add(self, name: str, row: Model) -> None:
        self._exact[name] = row
        self._caseless.setdefault(name.casefold(), row)


def unknown(name: str, column: str) -> BadValue:
    return BadValue(Message("“{text}” is not on record. Check it, or enter it first.", text=quoted(name)), column)


class Owners:
    """Tells whose a row is: the participant that the file was sent for, or else the one that the row names."""

    def __init__(self, load: Load, participant_model: type[Model]) -> None:
        self._given = load.participant
        self._known = None if self._given else Register(participant_model._default_manager.all(), "code")

    def of(self, code: str | None) -> Any:
        if self._known is None:
            if code and code.casefold() != self._given.code.casefold():
                raise BadValue(Message("This file was sent for {code} alone.", code=self._given.code), "participant")
            return self._given
        if not code:
            cause = Message("Name the participant in this column, or when you send the file (--participant).")
            raise BadValue(cause, "participant")
        return self._known.find(code, "participant")


def row_date(load: Load, value: datetime.date | None, column: str = "date") -> datetime.date:
    """A row's own date, or the one given with the file."""
    if value and load.date and value != load.date:
        raise BadValue(Message("This file was sent for {date} alone.", date=load.date), column)
    if not (day := value or load.date):
        raise BadValue(Message("Give the date in this column, or when you send the file (--date)."), column)
    return day
