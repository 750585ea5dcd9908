"""How far a worker has read. It is kept in a file beside the original: a transaction would hide it until the end."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from threading import Event, Thread

from django.conf import settings

from accounts.uploads.models import Upload


def _path(upload: Upload) -> Path:
    return upload.path.with_suffix(".progress")


def record(upload: Upload, rows: int) -> None:
    with suppress(OSError):
        _path(upload).write_text(str(rows))


@contextmanager
def signs_of_life(upload: Upload) -> Iterator[None]:
    """Show the sweep that a worker has the upload, even while it reads no rows or waits for its turn."""
    path, ended = _path(upload), Event()

    def show() -> None:
        while not ended.wait(settings.PATIENCE.total_seconds() / 4):
            with suppress(OSError):
                path.touch()

    thread = Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
        clear(upload)


def was_begun(upload: Upload) -> bool:
    return _path(upload).exists()


def clear(upload: Upload) -> None:
    _path(upload).unlink(missing_ok=True)


def rows_read(upload: Upload) -> int:
    if not upload.is_working:
        return upload.row_count
    with suppress(OSError, ValueError):
        return int(_path(upload).read_text())
    return 0


def last_sign_of_life(upload: Upload) -> datetime:
    with suppress(OSError):
        return max(upload.queued_at, datetime.fromtimestamp(_path(upload).stat().st_mtime, UTC))
    return upload.queued_at
