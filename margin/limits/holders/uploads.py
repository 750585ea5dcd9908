from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.uploads.kinds.book import CLIENT_HEADERS
from accounts.uploads.kinds.columns import ACCOUNT_HEADERS
from margin.limits.holders.models import HolderGroup, JointHolder, Member
from tabular.kinds.keyed import ModelKind


class HolderGroups(ModelKind):
    name = "holder-groups"
    model = HolderGroup
    description = _("A participant's groups of holders who act together. Their members come in another file.")
    per_participant = True
    fields = {"name": ("group", "groupe"), "reason": (), "note": ()}
    key = ("name",)

    def exported(self, *args: Any) -> QuerySet[HolderGroup]:
        return super().exported(*args).exclude(participant=None)


class GroupMembers(ModelKind):
    name = "holder-group-members"
    model = Member
    description = _("The clients in each of a participant's groups. An empty client is the participant itself.")
    per_participant = True
    fields = {"group": (), "client": ("client reference", "référence du client"), "joined_on": (), "left_on": ()}
    key = ("group", "client", "joined_on")
    references = {"group": "name", "client": "reference"}

    def exported(self, *args: Any) -> QuerySet[Member]:
        return super().exported(*args).exclude(group__participant=None)


class JointHolders(ModelKind):
    name = "joint-holders"
    model = JointHolder
    description = _("The members of each joint account, besides its holder.")
    per_participant = True
    fields = {"account": ACCOUNT_HEADERS, "client": CLIENT_HEADERS, "joined_on": (), "left_on": ()}
    key = ("account", "client", "joined_on")
    references = {"account": "number", "client": "reference"}


KINDS = [HolderGroups(), GroupMembers(), JointHolders()]
