"""The folder in which a desk keeps its files."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def desk_home() -> Path:
    home = Path(os.environ.get("MARGINDESK_HOME") or Path.home() / ".margindesk").expanduser()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home.resolve()


def stored_secret(home: Path) -> str:
    """Return the secret key of a desk on loopback, which is made at first use and shared by its processes."""
    path = home / "secret-key"
    if not path.exists():
        # Linking a finished file lets only one of several starting processes win.
        with tempfile.NamedTemporaryFile("w", dir=home) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text()
