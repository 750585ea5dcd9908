import pytest

from accounts.uploads.catalogue import kinds
from tests.accounts.uploads.quotes import Quotes


@pytest.fixture
def quotes(monkeypatch):
    """Stands in for the book."""
    monkeypatch.setitem(kinds(), "book", kind := Quotes())
    return kind
