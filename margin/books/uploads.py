from margin.books.covers import Covers
from margin.books.positions import Positions, WholeBook
from margin.books.series import ListedSeries, Prices
from margin.books.special import SpecialRequirements

KINDS = [WholeBook(), Positions(), Covers(), ListedSeries(), Prices(), SpecialRequirements()]
