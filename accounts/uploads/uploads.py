from accounts.uploads.kinds.book import Accounts, CapitalFigures, Clients, Issuers, Participants
from accounts.uploads.kinds.cash import Cash
from accounts.uploads.kinds.covers import Covers
from accounts.uploads.kinds.market import ListedSeries, MarginRates, Prices, Products
from accounts.uploads.kinds.positions import Positions

KINDS = [
    Positions(),
    Cash(),
    Clients(),
    Accounts(),
    CapitalFigures(),
    Covers(),
    Participants(),
    Issuers(),
    Products(),
    ListedSeries(),
    Prices(),
    MarginRates(),
]
