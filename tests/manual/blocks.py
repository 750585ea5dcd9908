"""The fenced blocks of the manual. A comment on the line above a block says how it is checked."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
_BLOCK = re.compile(r"^(?:<!-- ([^\n]+) -->\n)? *```(\w*)\n(.*?)^ *```", re.M | re.S)


class Block(NamedTuple):
    page: Path
    line: int
    marker: str
    language: str
    text: str

    def __str__(self) -> str:
        return f"{self.page.relative_to(ROOT).as_posix()}:{self.line}"

    def marked(self, words: str) -> str:
        """Return what follows these words in the block's comment, or nothing if it starts otherwise."""
        return self.marker.removeprefix(words).strip() if self.marker.startswith(words) else ""


def _blocks_of(page: Path) -> list[Block]:
    text = page.read_text("utf-8")
    return [Block(page, text.count("\n", 0, found.start()) + 1, *found.groups("")) for found in _BLOCK.finditer(text)]


BLOCKS = [block for page in PAGES for block in _blocks_of(page)]
