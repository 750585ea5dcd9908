"""Serializers whose relations are the rows that the caller may see, and which check what the model checks."""

from copy import copy
from decimal import ROUND_HALF_UP
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model, QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from tabular.web.formats import worded
from tabular.web.scoping import restrict, wider_choices


class MoneyField(serializers.DecimalField):
    """Dollars and cents, as a string."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_digits": 24, "decimal_places": 2, "rounding": ROUND_HALF_UP, **options})


@extend_schema_field(str)
class MessageField(serializers.ReadOnlyField):
    """A `Message` or its stored form, worded in the language of the request."""

    def to_representation(self, value: Any) -> str:
        return worded(value)


class Serializer(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        user = getattr(self.context.get("request"), "user", None)
        for field in fields.values():
            relation: Any = getattr(field, "child_relation", field)
            if getattr(relation, "queryset", None) is not None:
                rows: QuerySet[Any] = relation.queryset.all()
                relation.queryset = restrict(rows, user) if user and user.is_authenticated else rows.none()
            if isinstance(relation, serializers.PrimaryKeyRelatedField) and relation.queryset is not None:
                relation.pk_field = serializers.IntegerField(min_value=0, max_value=2**63 - 1)  # type: ignore[assignment]
        return fields


class ModelSerializer(Serializer, serializers.ModelSerializer[Any]):
    def build_relational_field(self, field_name: str, relation_info: Any) -> tuple[Any, dict[str, Any]]:
        field_class, options = super().build_relational_field(field_name, relation_info)
        if "queryset" in options and (rows := wider_choices(self.Meta.model, field_name)) is not None:
            options["queryset"] = rows
        return field_class, options

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Run the model's own `clean` and constraints, as the admin does."""
        model: Any = self.Meta.model
        row = copy(self.instance) if self.instance else model()
        columns = {field.name for field in model._meta.concrete_fields}
        for name in columns & attrs.keys():
            setattr(row, name, attrs[name])
        writable = {field.source for field in self.fields.values() if not field.read_only}
        try:
            row.full_clean(exclude=columns - writable)
        except ValidationError as error:
            raise serializers.ValidationError(serializers.as_serializer_error(error)) from error
        return attrs


def validated(serializer: serializers.BaseSerializer[Any]) -> dict[str, Any]:
    """Return a serializer's validated data, or raise the error that gives a 400."""
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


def serializer_of(model: type[Model]) -> type[ModelSerializer]:
    """Return a serializer class with every field of a model."""
    meta = type("Meta", (), {"model": model, "fields": "__all__"})
    return type(f"{model.__name__}Serializer", (ModelSerializer,), {"Meta": meta})
