"""One line on standard error that says how far long work is. Only a person at a terminal ever sees it."""

import os
import shutil
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any, TypeVar

T = TypeVar("T")

DELAY = 0.5  # seconds: short work shows nothing
_REDRAW = 0.2


class Progress:
    """The work sets `done`, and a thread draws it: the seconds go on even while the solver is busy."""

    def __init__(self, *, wanted: bool = True, figure: Callable[[str], str] = str) -> None:
        self.is_shown = wanted and _is_watched()
        self.done, self.total = 0, 0
        self._figure = figure
        self._started = time.monotonic()

    @contextmanager
    def stage(self, label: str, total: int = 0, poll: Callable[[], int] | None = None) -> Iterator[None]:
        """Print nothing inside. The line is wiped however the work ends. `poll` gives a count kept elsewhere."""
        self.done, self.total = 0, total
        if not self.is_shown:
            yield
            return
        ended = Event()
        painter = Thread(target=self._paint, args=(label, poll, ended), daemon=True)
        painter.start()
        try:
            yield
        finally:
            ended.set()
            painter.join()

    def reach(self, done: int) -> None:
        self.done = done

    def counting(self, items: Iterable[T]) -> Iterable[T]:
        """The same items, counted as they are taken. It costs nothing when no one watches."""
        return self._counted(items) if self.is_shown else items

    def _counted(self, items: Iterable[T]) -> Iterator[T]:
        for done, item in enumerate(items, 1):
            yield item
            self.done = done

    def _paint(self, label: str, poll: Callable[[], int] | None, ended: Event) -> None:
        if (left := self._started + DELAY - time.monotonic()) > 0 and ended.wait(left):
            return
        from tqdm import tqdm

        layout = "{desc}  [{bar:20}] {unit}  {elapsed}" if self.total else "{desc}  {unit}  {elapsed}"
        # A terminal may report no size, and tqdm then draws nothing.
        width, height = shutil.get_terminal_size()
        size: dict[str, Any] = {"ncols": width - 1, "nrows": height}
        with tqdm(
            desc=label, total=self.total or None, unit="", bar_format=layout, leave=False, ascii=" #", **size
        ) as bar:
            while True:
                if poll:
                    self.done = poll() or self.done
                bar.n = min(self.done, self.total or self.done)
                # The count is written here, since French groups its thousands in another way.
                bar.unit = self._figure(" / ".join(f"{each:,}" for each in (bar.n, self.total) if each))
                bar.refresh()
                if ended.wait(_REDRAW):
                    return


def _is_watched() -> bool:
    """Tell whether to draw progress: only on a terminal, and not when the output goes down a pipe.

    The program at the pipe's end may be drawing on the same terminal.
    """
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        return False
    with suppress(OSError):
        return not stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    return False
