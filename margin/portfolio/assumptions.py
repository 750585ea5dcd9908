"""What the reader took for granted, gathered so that each assumption is told once, with all that it concerns."""

from tabular.problems import quoted
from tabular.wording import Message

_MOST_NAMED = 20


class Assumptions:
    """The assumptions made in reading a file.

    Each template is marked with `N_`, and its `{names}` stands for the securities or accounts concerned.
    """

    def __init__(self) -> None:
        self._notes: dict[str, dict[str, None]] = {}
        self._cautions: dict[str, dict[str, None]] = {}

    def note(self, template: str, name: str = "") -> None:
        self._notes.setdefault(template, {})[name] = None

    def caution(self, template: str, name: str = "") -> None:
        """Record an assumption that is wrong often enough to need a second look."""
        self._cautions.setdefault(template, {})[name] = None

    @property
    def notes(self) -> list[Message]:
        return [_message(template, list(names)) for template, names in self._notes.items()]

    @property
    def cautions(self) -> list[Message]:
        return [_message(template, list(names)) for template, names in self._cautions.items()]


def _message(template: str, names: list[str]) -> Message:
    listed = ", ".join(str(quoted(name)) for name in names[:_MOST_NAMED])
    if len(names) <= _MOST_NAMED:
        return Message(template, names=listed)
    return Message(template, names=Message("{names} and {count} more", names=listed, count=len(names) - _MOST_NAMED))
