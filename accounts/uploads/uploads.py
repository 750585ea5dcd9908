from accounts.uploads.kinds.book import Accounts, CapitalFigures, Clients, Issuers, Participants
from accounts.uploads.kinds.cash import Cash
from accounts.uploads.kinds.market import MarginRates, Products

KINDS = [Cash(), Clients(), Accounts(), CapitalFigures(), Participants(), Issuers(), Products(), MarginRates()]
