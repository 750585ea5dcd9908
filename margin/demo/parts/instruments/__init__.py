"""Fictitious shares, an index with its units and futures, bonds, and accounts that hold them."""

from margin.demo.desk import Demo
from margin.demo.parts.instruments import books, market


def before_book(demo: Demo) -> None:
    market.add_securities(demo)


def after_book(demo: Demo) -> None:
    books.add_accounts(demo, market.Contracts(demo))
