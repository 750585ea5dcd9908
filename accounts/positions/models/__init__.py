from accounts.positions.models.cover import Cover, Issuer
from accounts.positions.models.holdings import CashBalance, Position
from accounts.positions.models.snapshots import Snapshot

__all__ = ["CashBalance", "Cover", "Issuer", "Position", "Snapshot"]
