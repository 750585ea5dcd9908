"""How a cross with the guaranteed minimum is shared between the market makers and the participant."""

from collections.abc import Sequence
from typing import NamedTuple


class Allocation(NamedTuple):
    offered: int  # the most that the market makers may share
    market_makers: list[int]
    participant: int


def allocate(residual_quantity: int, requests: Sequence[int]) -> Allocation:
    """Share a cross's residual quantity between the market makers and the participant.

    Market makers may take half of the original quantity, and the participant keeps half of the residual one.

    Half of the residual quantity, rounded down, meets both bounds. What one leaves of its equal share goes to the
    participant, not to the other market makers.
    """
    offered = residual_quantity // 2
    if sum(requests) <= offered:
        shares = list(requests)
    else:
        shares = [min(requested, offered // len(requests)) for requested in requests]
    return Allocation(offered, shares, residual_quantity - sum(shares))
