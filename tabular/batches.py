from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")


def batches(items: Iterable[T], size: int = 900) -> Iterator[list[T]]:
    """Lists of `size` items at most: by default, short enough for the parameters of one query."""
    left = iter(items)
    while batch := list(islice(left, size)):
        yield batch
