"""Sharing one `StatedMarket` among all the accounts that say the same, so that each instrument is built once."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from margin.portfolio.market import Name, StatedMarket, name_in, statements
from margin.portfolio.rows import Description, Row
from margin.rules.instruments import AssetClass
from tabular.reader import Table


class _Said(NamedTuple):
    """What a row says of the market. Equal statements have one number."""

    share: Name | None  # None if the row is not on a share
    statement: int
    of_others: int | None  # the part that rows on other underlyings may rest on, such as a currency's price


class SharedMarkets:
    """Two accounts rarely hold the same shares, yet most say the same of each.

    A share's row rests only on the account's rows on that share and, if it is foreign, on what they all say of
    currencies. Its market is therefore shared with every account that agrees on just that much.
    """

    def __init__(self, table: Table, elsewhere: Callable[[Name, bool], Mapping[str, Any]]) -> None:
        self._table, self._elsewhere = table, elsewhere
        self._said: dict[Description, _Said] = {}
        self._numbers: dict[tuple[Any, ...], int] = {}
        self._markets: dict[tuple[frozenset[int], frozenset[int | None]], StatedMarket] = {}

    def of(self, rows: Sequence[Row]) -> list[StatedMarket]:
        """Return the market of each of one account's rows. A row that contradicts another is refused."""
        said = [self._said.get(row.description) or self._read(row.description) for row in rows]
        by_share = defaultdict(set)
        for share, statement, _ in said:
            by_share[share].add(statement)
        of_others = frozenset([each.of_others for each in said])
        markets, whole, is_sound = {}, None, True
        for share, its_statements in by_share.items():
            key = frozenset(its_statements), frozenset() if share and not share[2] else of_others
            if (market := self._markets.get(key)) is None:
                if whole is None:
                    problems = len(self._table.problems)
                    whole = StatedMarket(self._table, rows, self._elsewhere)
                    is_sound = len(self._table.problems) == problems
                market = whole
                if is_sound:
                    self._markets[key] = whole
            markets[share] = market
        return [markets[each.share] for each in said]

    def of_currencies(self, rows: Sequence[Row]) -> StatedMarket:
        """Return the market in which to find an account's base currency."""
        return StatedMarket(self._table, rows, self._elsewhere)

    def _read(self, description: Description) -> _Said:
        name, stated = name_in(description), tuple(statements(description))
        statement = self._number((name, description.is_explicit, *stated))
        if name[0] is AssetClass.EQUITY:
            others = tuple(each for each in stated if each[0] != name)
            said = _Said(name, statement, self._number(others) if others else None)
        else:
            said = _Said(None, statement, statement)
        self._said[description] = said
        return said

    def _number(self, statement: tuple[Any, ...]) -> int:
        return self._numbers.setdefault(statement, len(self._numbers))
