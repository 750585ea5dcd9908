"""The rights with which a request acted. A token has fewer than its owner, and so must the work that it starts."""

from collections.abc import Mapping
from copy import copy
from typing import Any

from accounts.models import User


def rights_of(user: User | None) -> dict[str, Any]:
    """Return the user's present rights, to be stored for the worker that will act for them."""
    if user is None:
        return {}
    return {"role": user.role, "participant": user.participant_id, "administrator": user.is_superuser}


def acting(user: User, rights: Mapping[str, Any]) -> User:
    """A copy of the user with these rights and no more. It must never be saved."""
    if not rights:
        return user
    user = copy(user)
    user.is_superuser = user.is_superuser and rights.get("administrator", False)
    user.role, user.participant_id = rights["role"], rights["participant"]
    return user
