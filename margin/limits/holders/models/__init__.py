from margin.limits.holders.models.groups import ACROSS_PARTICIPANTS, HolderGroup, Member, refuse_unless_regulator
from margin.limits.holders.models.joint import JointHolder
from margin.limits.holders.models.likenesses import ClientToCompare, Dismissal, Likeness, Lookalikes, Uncompared

__all__ = [
    "ACROSS_PARTICIPANTS",
    "ClientToCompare",
    "Dismissal",
    "HolderGroup",
    "JointHolder",
    "Likeness",
    "Lookalikes",
    "Member",
    "Uncompared",
    "refuse_unless_regulator",
]
