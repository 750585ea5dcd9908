"""The OpenAPI description of a route, with the errors that any route may give."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers


class ErrorDetailSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(allow_null=True)
    code = serializers.CharField()
    message = serializers.CharField()


class ErrorBodySerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()
    details = ErrorDetailSerializer(many=True)


class ErrorSerializer(serializers.Serializer[Any]):
    error = ErrorBodySerializer()


class Schema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            error = self.resolve_serializer(ErrorSerializer, "response").ref
            refusal = {"description": "Refused", "content": {"application/json": {"schema": error}}}
            operation["responses"].setdefault("4XX", refusal)
        return operation

    def get_filter_backends(self) -> list[Any]:
        """Return no filters for a route that has no model, and so no rows to filter."""
        return super().get_filter_backends() if getattr(self.view, "model", None) else []

    def _map_serializer_field(self, field: Any, direction: Any, bypass_extensions: bool = False) -> Any:
        if isinstance(field, serializers.SlugRelatedField) and field.read_only:
            # The library looks for the slug's type on a model, and fails in a serializer that has none.
            field = serializers.CharField(read_only=True, allow_null=field.allow_null)
        schema = super()._map_serializer_field(field, direction, bypass_extensions)  # type: ignore[no-untyped-call]
        if isinstance(field, serializers.TimeField):
            schema.pop("format", None)  # OpenAPI's "time" has an offset; a time of day at the desk has none.
        return schema
