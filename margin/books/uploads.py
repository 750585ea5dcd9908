from margin.books.covers import Covers
from margin.books.positions import Positions, WholeBook
from margin.books.series import ListedSeries, Prices

KINDS = [WholeBook(), Positions(), Covers(), ListedSeries(), Prices()]
