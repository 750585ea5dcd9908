"""Who holds what: participants, users, clients, accounts, positions, cover and capital figures."""

from tabular import moved

moved.install()
