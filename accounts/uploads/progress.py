"""How far a worker has read. It is kept in a file beside the original: a transaction would hide it until the end."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from accounts.uploads.models import Upload


def _path(upload: Upload) -> Path:
    return upload.path.with_suffix(".progress")


def record(upload: Upload, rows: int) -> None:
    with suppress(OSError):
        _path(upload).write_text(str(rows))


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
