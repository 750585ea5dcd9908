from accounts.positions.models.cover import Cover, Issuer
from accounts.positions.models.holdings import CashBalance, Position, UnusedRow
from accounts.positions.models.snapshots import Snapshot

__all__ = ["CashBalance", "Cover", "Issuer", "Position", "Snapshot", "UnusedRow"]
