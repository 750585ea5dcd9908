"""Rows of a firm's that may name that firm's own underlyings and series, as well as the desk's."""

from collections.abc import Collection
from typing import Any, ClassVar

from django.core.exceptions import ObjectDoesNotExist, ValidationError
from django.db import models
from django.utils.translation import gettext as _


class NamesOwnRecords:
    """A mixin for a `Scoped` model whose relations may name its firm's own records. List it before the other bases.

    Forms and the API then offer the own records that the user may see.
    """

    own_relations: ClassVar[tuple[str, ...]]
    firm_path: ClassVar[str] = "participant"
    _meta: Any

    @classmethod
    def choices_for(cls, name: str) -> "models.QuerySet[Any] | None":
        if name not in cls.own_relations:
            return None
        field = cls._meta.get_field(name)
        rows: models.QuerySet[Any] = field.related_model.everyones.complex_filter(field.get_limit_choices_to())
        return rows

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        """Also refuse another firm's own record, which the desk's staff can see and might choose."""
        super().clean_fields(exclude)  # type: ignore[misc]
        named = {name: getattr(self, name, None) for name in self.own_relations if name not in (exclude or ())}
        owners = {name: row.owner_id for name, row in named.items() if row and row.owner_id}
        firm = self._firm_id() if owners else None
        if firm and (foreign := [name for name, owner in owners.items() if owner != firm]):
            raise ValidationError(dict.fromkeys(foreign, _("This is another firm's own record.")))

    def _firm_id(self) -> int | None:
        *steps, last = self.firm_path.split("__")
        row: Any = self
        try:
            for step in steps:
                row = getattr(row, step)
        except ObjectDoesNotExist:
            return None
        return getattr(row, f"{last}_id", None)
