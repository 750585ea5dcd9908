"""The lines of a weekly report as they are stored, and how two versions differ."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from margin.limits.holders.directory import Identity
from margin.limits.keys import FIRM, Party
from margin.limits.subjects import SIDE_LABELS, class_name
from margin.rules.limits.positions import Side
from tabular.wording import N_, Message, Value

COUNTS = ("long", "covered", "uncovered", "futures")
# What a correction can change, and what it is called.
COMPARED = {
    "reference": N_("Reference"),
    "name": N_("Name"),
    "address": N_("Address"),
    "capacity": N_("Capacity"),
    "group": N_("Added with"),
    "long": N_("Long contracts"),
    "covered": N_("Short, covered"),
    "uncovered": N_("Short, uncovered"),
    "futures": N_("Futures"),
}
# A daily report has these in place of the two sides, and all its short contracts are under `uncovered`.
GROSS_KINDS = {"call": N_("Calls"), "put": N_("Puts"), "future": N_("Futures")}
CAPACITIES = {"client": N_("Client"), "insider": N_("Insider"), "participant": N_("The participant itself")}


@dataclass(frozen=True, kw_only=True)
class Contracts:
    """Contracts on one side of a class."""

    underlying: str
    on_future: bool
    side: str
    long: int
    covered: int
    uncovered: int
    futures: int

    @property
    def contracts(self) -> int:
        return self.long + self.covered + self.uncovered + self.futures

    @property
    def class_name(self) -> Message:
        return class_name(self.underlying, self.on_future)

    @property
    def side_label(self) -> str:
        return GROSS_KINDS.get(self.side) or SIDE_LABELS[Side(self.side)]

    @property
    def is_gross(self) -> bool:
        return self.side in GROSS_KINDS


@dataclass(frozen=True, kw_only=True)
class Line(Contracts):
    party: str
    reference: str
    name: str
    address: str
    capacity: str
    group: str
    # In standard contracts, or in futures, as article 6651 weighs them.
    equivalent: str

    @property
    def key(self) -> tuple[str, str, bool, str]:
        return self.party, self.underlying, self.on_future, self.side

    @property
    def equivalent_count(self) -> Decimal:
        return Decimal(self.equivalent)

    @property
    def capacity_label(self) -> str:
        return CAPACITIES[self.capacity]


@dataclass(frozen=True, kw_only=True)
class ClassTotal(Contracts):
    """A report's total for one side of a class. An account counts once, even when it is on two lines."""

    holders: int


@dataclass(frozen=True)
class Difference:
    line: Line
    change: str  # marked with `N_`
    before: "Value | None"
    after: "Value | None"


def naming(party: Party, identity: Identity) -> dict[str, Any]:
    """Return the fields by which a line names its holder."""
    return {
        "party": party.key,
        "reference": identity.reference,
        "name": identity.name,
        "address": identity.address.strip(),
        "capacity": "participant" if party.client_id == FIRM else "insider" if identity.is_insider else "client",
    }


def read_lines(stored: Iterable[dict[str, Any]]) -> list[Line]:
    return [Line(**line) for line in stored]


def read_totals(stored: Iterable[dict[str, Any]]) -> list[ClassTotal]:
    return [ClassTotal(**total) for total in stored]


def same_figures(first: Iterable[Line], second: Iterable[Line]) -> bool:
    def figures(lines: Iterable[Line]) -> dict[object, list[object]]:
        return {line.key: [getattr(line, name) for name in COUNTS] for line in lines}

    return figures(first) == figures(second)


def differences(before: Iterable[Line], after: Iterable[Line]) -> Iterator[Difference]:
    earlier = {line.key: line for line in before}
    for line in after:
        old = earlier.pop(line.key, None)
        if old is None:
            yield Difference(line, N_("Line added"), None, line.contracts)
            continue
        for name, label in COMPARED.items():
            if getattr(old, name) != getattr(line, name):
                change = N_("Short contracts") if line.is_gross and name == "uncovered" else label
                yield Difference(line, change, _value(old, name), _value(line, name))
    for old in earlier.values():
        yield Difference(old, N_("Line removed"), old.contracts, None)


def _value(line: Line, name: str) -> "Value | None":
    value: Value = Message(line.capacity_label) if name == "capacity" else getattr(line, name)
    return None if value == "" else value
