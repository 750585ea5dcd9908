"""The manual's relative links lead to a file and to a heading in it, and its examples give what they show."""

import doctest
import re
from pathlib import Path

import pytest

from margin.portfolio.calculate import main

ROOT = Path(__file__).parent.parent
CONTENTS = ROOT / "docs/README.md"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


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
    assert [page.name for page in PAGES[1:] if page.resolve() not in listed] == []


def test_calculate_prints_what_its_page_shows(tmp_path, capsys, monkeypatch):
    page = (ROOT / "docs/files/calculate.md").read_text(encoding="utf-8")
    file, command, output = re.search(
        r"```csv\n(.*?)```.*?\$ margindesk calculate (.*?)\n(.*?)```", page, re.S
    ).groups()
    monkeypatch.chdir(tmp_path)
    Path("portfolio.csv").write_text(file)
    assert (main(command.split()), capsys.readouterr().out) == (0, output)


def test_the_readmes_first_example(capsys, monkeypatch):
    page = PAGES[0].read_text(encoding="utf-8")
    file, command, output = re.search(r"```csv\n(.*?)```.*?margindesk calculate (.*?)\n(.*?)```", page, re.S).groups()
    monkeypatch.chdir(ROOT)
    assert Path(command.split()[0]).read_text("utf-8") == file
    assert (main(command.split()), capsys.readouterr().out) == (0, output)


def test_the_python_examples_hold():
    engine, pairing = (ROOT / "docs/development/engine.md", ROOT / "docs/development/pairing.md")
    example = re.search(r"```python\n(.*?)```", engine.read_text(encoding="utf-8"), re.S)[1]
    assert "assert" in example
    exec(example, {})
    session = doctest.DocTestParser().get_doctest(pairing.read_text("utf-8").replace("```", ""), {}, "pairing", None, 0)
    assert doctest.DocTestRunner().run(session) == (0, 3)
