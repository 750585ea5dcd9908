"""Refuses a file in which a column that is not understood tells long from short, or a credit from a debit."""

from collections.abc import Iterator, Sequence

from tabular.cells import fold
from tabular.columns import Column
from tabular.headers import BadHeader, Header
from tabular.numbers import number_readings
from tabular.problems import Problem, quoted
from tabular.wording import Message

# Each word for a minus, with the words for a plus that go with it.
_OPPOSITES = {
    "short": ("long",),
    "court": ("long",),
    "courte": ("longue",),
    "sell": ("buy",),
    "sold": ("bought",),
    "vendeur": ("acheteur",),
    "vente": ("achat",),
    "debit": ("credit",),
    "debiteur": ("crediteur",),
    "dr": ("cr",),
    "db": ("cr",),
    "dt": ("ct",),
    "s": ("l", "b"),
    "v": ("a",),
    "d": ("c",),
    "-": ("+",),
}
_DEBITS = {"debit", "debiteur", "dr", "db", "dt", "d"}
_WORDS = {*_OPPOSITES, *(word for words in _OPPOSITES.values() for word in words)}
# A column that is empty this far down is given up, so that a long file is not read twice for it.
_PATIENCE = 1_000


def check_signs(header: Header, columns: Sequence[Column]) -> None:
    """Raise `BadHeader` if an unknown column seems to give the figures' signs. Skipped columns are not looked at."""
    if problem := next(_problems(header, columns), None):
        raise BadHeader([problem], header)


def _problems(header: Header, columns: Sequence[Column]) -> Iterator[Problem]:
    signed = [column.key for column in columns if column.signed]
    if not signed:
        return
    for key in filter(header.keys.__contains__, signed):
        for name, words in _unread_signs(header, header.keys.index(key)):
            if not words.isdisjoint(_DEBITS):
                cause = Message(
                    "The column “{name}” seems to tell debits from credits, and is not read. "
                    "Give a minus sign to what is owed, and then skip the column (--map HEADER=).",
                    name=quoted(name),
                )
                yield Problem(header.row, key, cause)
            # A column of sides tells which positions are short, but not which balances are owed.
            if "side" in header.found or not words.isdisjoint(_DEBITS):
                continue
            cause = Message(
                "The column “{name}” seems to say which figures are negative, and is not understood. "
                "Say what it stands for (--map HEADER=COLUMN), sign the figures, or skip it (--map HEADER=).",
                name=quoted(name),
            )
            yield Problem(header.row, key, cause)
    lacking = {"long", "short"} - header.found
    if len(lacking) == 1 and header.found.isdisjoint([*signed, "side"]):
        for name in _unread_figures(header):
            cause = Message(
                "The file gives only one side, and the column “{name}” may be the other. "
                "Say what it stands for (--map HEADER=COLUMN), or skip it (--map HEADER=).",
                name=quoted(name),
            )
            yield Problem(header.row, min(lacking), cause)


def _unknown(header: Header) -> list[int]:
    return [at for at, key in enumerate(header.keys) if key is None and header.names[at]]


def _unread_figures(header: Header) -> Iterator[str]:
    """The unknown headers whose first value is a number."""
    waiting = _unknown(header)
    for _, cells in header.body():
        for at in [at for at in waiting if at < len(cells) and fold(cells[at]) and cells[at] != header.names[at]]:
            waiting.remove(at)
            if number_readings(cells[at].strip()):
                yield header.names[at]
        if not waiting:
            return


def _unread_signs(header: Header, figure_at: int) -> Iterator[tuple[str, set[str]]]:
    """Yield the unknown headers whose cells are all words for a sign, where the figures themselves have no minus."""
    seen = {at: set[str]() for at in _unknown(header)}
    for number, cells in header.body() if seen else ():
        for at, words in list(seen.items()):
            cell = cells[at].strip() if max(at, figure_at) < len(cells) else ""
            if not cell or cell == header.names[at]:
                if not words and number > header.row + _PATIENCE:
                    del seen[at]
                continue
            word = fold(cell) or cell
            if word not in _WORDS or (word in _OPPOSITES and _is_negative(cells[figure_at])):
                del seen[at]
            words.add(word)
        if not seen:
            return
    yield from ((header.names[at], words) for at, words in seen.items() if _are_signs(words))


def _is_negative(cell: str) -> bool:
    return any(value < 0 for value in number_readings(cell.strip()).values())


def _are_signs(words: set[str]) -> bool:
    """Tell whether these words stand for minus and plus. A lone letter counts only beside its opposite."""
    return any(
        words <= {minus, *_OPPOSITES[minus]} and (len(minus) > 1 or len(words) > 1)
        for minus in words & _OPPOSITES.keys()
    )
