"""The rows that a user may see. A model that is not open to all says so with `visible_to(user)`."""

from typing import Any, TypeVar

from django.db.models import Model, QuerySet

M = TypeVar("M", bound=Model)


def visible(model: type[M], user: Any) -> QuerySet[M]:
    visible_to = getattr(model, "visible_to", None)
    return visible_to(user) if visible_to else model._default_manager.all()


def restrict(rows: QuerySet[M], user: Any) -> QuerySet[M]:
    """Narrow rows that were chosen without knowing who asks, such as the choices of a field."""
    if usable_by := getattr(rows.model, "usable_by", None):
        return rows.filter(pk__in=usable_by(user).values("pk"))
    if hasattr(rows.model, "visible_to"):
        return rows.filter(pk__in=visible(rows.model, user).values("pk"))
    return rows


def wider_choices(model: Any, name: str) -> QuerySet[Any] | None:
    """The rows that a relation may name, if its model says that they go beyond the default manager's."""
    choices_for = getattr(model, "choices_for", None)
    return choices_for(name) if choices_for else None


def permission(model: type[Model], action: str) -> str:
    return f"{model._meta.app_label}.{action}_{model._meta.model_name}"
