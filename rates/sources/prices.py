"""What a file of closes holds, whoever published it."""

from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

from tabular.problems import BadFile, Problem
from tabular.wording import Message

PLACES = 9
_LAST_PLACE = Decimal(1).scaleb(-PLACES)
_WIDE = Context(prec=60, rounding=ROUND_HALF_UP)


class Observation(NamedTuple):
    price: Decimal
    row: int
    column: str


@dataclass(slots=True)
class PriceFile:
    """Each series' closes, in Canadian dollars per unit. A zero is kept as read, for the caller to refuse."""

    source: str
    series: dict[str, dict[date, Observation]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    def add(self, symbol: str, day: date, price: Decimal, row: int, column: str) -> None:
        rounded = _WIDE.quantize(price, _LAST_PLACE)
        observation = Observation(price if price == rounded else rounded, row, column)
        first = self.series.setdefault(symbol, {}).setdefault(day, observation)
        if first.price != observation.price:
            cause = Message(
                "{name} already has another close for {day}, on row {row}.", name=symbol, day=day, row=first.row
            )
            self.problems.append(Problem(row, column, cause))

    def closes(self, symbol: str) -> dict[date, Decimal]:
        return {day: observation.price for day, observation in self.series[symbol].items()}

    def check(self) -> None:
        if self.problems:
            raise BadFile(sorted(self.problems, key=lambda problem: problem.row or 0))
