"""The frame of a command that reads a file and needs no desk."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator

from tabular.causes import grouped, lines_of
from tabular.conventions import Conventions
from tabular.problems import BadFile
from tabular.terminal.language import Language
from tabular.terminal.options import BAD_INPUT, add_language
from tabular.terminal.pipes import discard_output
from tabular.terminal.progress import Progress
from tabular.wording import Message

_CAUSES_SHOWN = 200
_VALUES_SHOWN = 200


def add_common_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, for a program, instead of a table")
    add_language(parser)
    Conventions.add_arguments(parser)


class Console:
    """A command's output: the answer goes to standard output, and all else to standard error."""

    def __init__(self, options: Namespace) -> None:
        self.language = Language(options.language)
        self.progress = Progress(wanted=not options.json, figure=self.language.figure)

    def tell(self, messages: Iterable[Message]) -> None:
        for message in messages:
            print(self.language.worded(message), file=sys.stderr)

    def written(self, pieces: Iterable[str], total: int) -> Iterator[str]:
        """Yield the answer's pieces, showing progress only when they go to a file and not to the terminal."""
        if sys.stdout.isatty():
            yield from pieces
            return
        with self.progress.stage(self.language.gettext("Writing"), total):
            yield from self.progress.counting(pieces)

    def answer(self, work: Callable[[], Iterable[str]]) -> int:
        """Print the pieces of text that `work` gives, or the problems that it raises. Returns the exit status."""
        try:
            _write(work())
        except BadFile as error:
            groups = grouped(error.problems)
            for group in groups[:_CAUSES_SHOWN]:
                for line in lines_of(group, self.language.worded, _VALUES_SHOWN):
                    print(line, file=sys.stderr)
            if others := sum(group.count for group in groups[_CAUSES_SHOWN:]):
                self.tell([Message("... and {count} more.", count=others)])
            return BAD_INPUT
        return 0


def _write(pieces: Iterable[str]) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    try:
        for piece in pieces:
            sys.stdout.write(piece if piece.isascii() else piece.encode(encoding, "replace").decode(encoding))
        sys.stdout.flush()
    except BrokenPipeError:
        discard_output()  # The reader has seen enough.
