"""Base classes of API routes. Each app lists its own in `api.py`, as `ROUTES`."""

from typing import Any

from django.db import transaction
from django.db.models import Model, QuerySet
from rest_framework import mixins, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from tabular.web.rest.policy import ScopedFilterBackend
from tabular.web.scoping import visible


class ViewSet(viewsets.GenericViewSet[Any]):
    """No action of its own. An `@action` may name its own `permission_required`."""

    model: type[Model] | None = None
    permission_required: str | None = None
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[Any]:
        assert self.model, "A route that shows rows names its model."
        if getattr(self, "swagger_fake_view", False):
            return self.model._default_manager.none()
        return visible(self.model, self.request.user)


class ReadViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ViewSet):
    """A paged list and its rows."""

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        ScopedFilterBackend().refuse_unknown(request, self)
        return super().list(request, *args, **kwargs)


class WriteViewSet(mixins.CreateModelMixin, mixins.UpdateModelMixin, mixins.DestroyModelMixin, ReadViewSet):
    """Also adds, changes and deletes, each with the model's permission of that name and in one transaction."""

    @transaction.atomic
    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().create(request, *args, **kwargs)

    @transaction.atomic
    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().update(request, *args, **kwargs)

    @transaction.atomic
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().destroy(request, *args, **kwargs)
