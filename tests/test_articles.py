"""The table of articles stays true when code or tests are moved."""

import ast
import re
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs/development"
CITATION = re.compile(r"\]\((\.\./\.\./[^)]+)\)((?:,? `\w+`)*)")


def functions_in(path):
    return {node.name for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.FunctionDef)}


def test_every_file_and_function_that_it_names_exists():
    citations = CITATION.findall((DOCS / "articles.md").read_text("utf-8"))
    assert len(citations) > 200
    assert [path for path, _ in citations if not (DOCS / path).is_file()] == []
    defined = {path: functions_in(DOCS / path) for path in dict(citations)}
    named = [(path, name) for path, names in citations for name in re.findall(r"\w+", names)]
    assert [(path, name) for path, name in named if name not in defined[path]] == []
