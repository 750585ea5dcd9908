"""One quick pass over a file's rows, which gathers what must be known before any of them is read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from margin.portfolio.layouts.blocks import Block
from margin.portfolio.layouts.headings import Heading
from margin.portfolio.layouts.terms import folded, is_contract, is_filled
from tabular.cells import Totals, fold, words
from tabular.repeats import Repeats

_MOST_VALUES = 300
_OF_A_LOT = folded("acquired, acquisition, open, opened, purchase, purchased, trade, achat, acquis, ouverture")
_OF_A_HOLDING = ("account", "symbol", "underlying", "product", "kind", "strike", "expiry")


@dataclass(slots=True)
class Profile:
    """What the columns of one heading hold. Only the first few hundred different cells of each are kept."""

    cells: list[set[str]]
    rows: int = 0
    has_negative: bool = False
    has_contract_ticker: bool = False
    lot_marks: set[int] = field(default_factory=set)
    """The unread columns that date some rows of one holding and not others, as they do lots and not their summary."""
    given: dict[str, set[str]] = field(default_factory=dict)
    """What titles give to its rows, by key. "" stands for the rows that were given nothing."""

    def values(self, at: int) -> set[str]:
        return {cell.strip() for cell in self.cells[at] if is_filled(cell)}

    def has_gaps(self, at: int) -> bool:
        return not all(map(is_filled, self.cells[at]))


class Survey:
    def __init__(self, blocks: Iterable[Block]) -> None:
        self.profiles: dict[Heading, Profile] = {}
        self.repeats = Repeats()
        self.sections = 0
        self.has_totals = False
        section = None
        for block in blocks:
            rows = [row for row in block.rows if type(row.cells) is not Totals]
            self.has_totals |= len(rows) < len(block.rows)
            if block.section != section:
                section = block.section
                self.sections += 1
                self.repeats.end_section()
            if rows:
                self.repeats.add(rows, tuple(sorted(block.given.items())))
                self._profile(block, [row.cells for row in rows])
        self.repeats.end_section()

    def values(self, key: str) -> set[str]:
        """Return the values of a key, from its columns and from titles."""
        return {value for values in self._values(key) for value in values if value}

    def _values(self, key: str) -> Iterator[set[str]]:
        for heading, profile in self.profiles.items():
            source = heading.copied.get(key, key)
            yield profile.values(heading.keys.index(source)) if source in heading.keys else set()
            yield profile.given.get(key, set()) | {heading.given.get(key, "")}

    def _profile(self, block: Block, rows: list[list[str]]) -> None:
        heading = block.heading
        if (profile := self.profiles.get(heading)) is None:
            profile = self.profiles[heading] = Profile([set() for _ in heading.names])
        for titled in block.given.keys() | profile.given.keys():
            values = profile.given.setdefault(titled, {""} if profile.rows else set())
            if len(values) < _MOST_VALUES:
                values.add(block.given.get(titled, ""))
        profile.rows += len(rows)
        profile.lot_marks.update(_lot_marks(heading, rows))
        columns = zip_longest(*rows, fillvalue="")
        for name, key, seen in zip(heading.names, heading.keys, profile.cells, strict=True):
            column = next(columns, ("",))
            if len(seen) < _MOST_VALUES:
                seen.update(column)
            if key == "quantity" and not profile.has_negative:
                text = "".join(cell for cell in set(column) if is_filled(cell))
                profile.has_negative = any(sign in text for sign in "-−(")
            elif key in ("underlying", None) and not profile.has_contract_ticker and fold(name) == "ticker":
                profile.has_contract_ticker = any(is_contract(cell) for cell in set(column) if len(cell) > 7)


def _lot_marks(heading: Heading, rows: list[list[str]]) -> Iterator[int]:
    holding = [at for at, key in enumerate(heading.keys) if key in _OF_A_HOLDING]
    for at, name in enumerate(heading.names):
        said = set(words(name)) if heading.keys[at] is None else set()
        if said & _OF_A_LOT and said & {"date", "acquired", "opened", "purchased", "acquis"}:
            marked = (
                ([row[each : each + 1] for each in holding], any(map(str.isdigit, "".join(row[at : at + 1]))))
                for row in rows
            )
            if any(one[0] == other[0] and one[1] != other[1] for one, other in pairwise(marked)):
                yield at
