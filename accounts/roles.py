"""What each role may do. Every app lists its part in `grants.py`; what is not listed is refused."""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from django.apps import apps
from django.contrib.auth.backends import ModelBackend


@cache
def permissions_of(role: str) -> frozenset[str]:
    """Return a role's permissions. `edit_x` in a grant is short for `add_x`, `change_x` and `delete_x`."""
    granted: set[str] = set()
    for app in apps.get_app_configs():
        if find_spec(f"{app.name}.grants"):
            for codename in import_module(f"{app.name}.grants").GRANTS.get(role, ()):
                verb, _, subject = codename.partition("_")
                verbs = ("add", "change", "delete") if verb == "edit" else (verb,)
                granted.update(f"{app.label}.{each}_{subject}" for each in verbs)
    return frozenset(granted)


class RoleBackend(ModelBackend):
    """Permissions come from the role alone, so none can be handed out by mistake."""

    def get_all_permissions(self, user_obj: Any, obj: Any = None) -> set[str]:
        if not user_obj.is_active or obj is not None:
            return set()
        return set(permissions_of(user_obj.role))
