from accounts.models.clients import Account, AccountType, Client, CounterpartyType, FormerAccount, FormerClient
from accounts.models.participants import CapitalFigure, Participant
from accounts.models.users import Role, User

__all__ = [
    "Account",
    "AccountType",
    "CapitalFigure",
    "Client",
    "CounterpartyType",
    "FormerAccount",
    "FormerClient",
    "Participant",
    "Role",
    "User",
]
