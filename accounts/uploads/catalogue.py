"""Every app's kinds of table, and who may use each."""

from functools import cache

from accounts.scoping import Asker
from tabular.kinds.base import Kind
from tabular.web.discovery import declared


@cache
def kinds() -> dict[str, Kind]:
    return {kind.name: kind for kind in declared("uploads", "KINDS")}


def kind_choices() -> list[tuple[str, str]]:
    return [(name, kind.title) for name, kind in sorted(kinds().items())]


def may_view(user: Asker, kind: Kind) -> bool:
    return user.has_perm(kind.view_permission)


def may_send(user: Asker, kind: Kind) -> bool:
    if getattr(user, "participant_id", None) and not kind.per_participant:
        return False
    return user.has_perms(["uploads.add_upload", *kind.permissions])
