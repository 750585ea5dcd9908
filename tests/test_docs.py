"""The manual's relative links lead to a file and to a heading in it. `tests/manual` runs its examples."""

import re

import pytest

from tests.manual.blocks import PAGES, ROOT

CONTENTS = ROOT / "docs/README.md"


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)


def links(page):
    """Each relative link, with the path and the anchor that it names."""
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield link, (page.parent / path).resolve() if path else page.resolve(), anchor


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_each_relative_link_resolves(page):
    broken = [
        link for link, path, anchor in links(page) if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_the_contents_lead_to_every_page():
    listed = {path for _, path, _ in links(CONTENTS)} | {CONTENTS.resolve()}
    assert [page.name for page in PAGES if CONTENTS.parent in page.parents and page.resolve() not in listed] == []
