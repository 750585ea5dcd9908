"""Searching and ordering that behave alike on every database."""

import re
import unicodedata
from collections.abc import Iterable

from django.db.models import Q, QuerySet

from tabular.web.scoping import M

_ACCENTED = {"a": "àáâãäå", "c": "ç", "e": "èéêë", "i": "ìíîï", "n": "ñ", "o": "òóôõö", "u": "ùúûü", "y": "ýÿ"}
_PATTERNS = {letter: f"[{letter}{forms}{forms.upper()}]" for letter, forms in _ACCENTED.items()} | {"'": "['’]"}
_MOST_WORDS = 8


def search(rows: QuerySet[M], fields: Iterable[str], text: str) -> QuerySet[M]:
    """The rows in which each word is found in one of the fields, whatever its case and accents."""
    for word in text.replace("\0", "").split()[:_MOST_WORDS]:
        pattern = _pattern(word[:100])
        rows = rows.filter(Q.create([(f"{field}__iregex", pattern) for field in fields], connector=Q.OR))
    return rows


def _pattern(word: str) -> str:
    decomposed = unicodedata.normalize("NFD", word.lower().replace("’", "'").replace("œ", "oe"))
    bare = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    parts = ("".join(_PATTERNS.get(letter) or re.escape(letter) for letter in part) for part in bare.split("oe"))
    return f"({_PATTERNS['o']}{_PATTERNS['e']}|[œŒ])".join(parts)


def is_open_query(rows: object) -> bool:
    """Tell whether the rows are a query that the database can still order and slice."""
    return isinstance(rows, QuerySet) and not rows.query.is_sliced


def stable(rows: QuerySet[M]) -> QuerySet[M]:
    """Break ties by key, so that paging neither repeats nor skips a row."""
    if isinstance(rows.query.group_by, tuple):
        return rows
    return rows.order_by(*(rows.query.order_by or rows.model._meta.ordering or ()), "pk")
