"""Short ways to read a portfolio file in a test."""

from pathlib import Path

import pytest

from margin.portfolio.table import PortfolioTable
from tabular.conventions import Conventions
from tabular.problems import BadFile

SAMPLES = Path(__file__).parent / "samples"


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8-sig")


def opened(content, **conventions):
    return PortfolioTable(
        content.encode() if isinstance(content, str) else content, conventions=Conventions(**conventions)
    )


def read(content, keys, **conventions):
    """Each row's values of these keys, as one text. A dot stands for no value."""
    table = opened(content, **conventions)
    rows = [values for _, values in table]
    table.check()
    assert {key for values in rows for key, value in values.items() if value is not None} <= table.header.found
    return [" ".join("." if values[key] is None else str(values[key]) for key in keys.split()) for values in rows]


def notes(content, **conventions):
    table = opened(content, **conventions)
    list(table)
    return "\n".join(map(str, table.notes))


def refusal(content, **conventions):
    with pytest.raises(BadFile) as raised:
        read(content, "", **conventions)
    return str(raised.value)
