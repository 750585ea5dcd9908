"""The one shape of an error: `{"error": {"code", "message", "details": [{"field", "code", "message"}]}}`."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.core import exceptions as django
from django.db import IntegrityError
from django.db.models import ProtectedError, RestrictedError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.serializers import as_serializer_error


class Conflict(exceptions.APIException):
    """The request is sound, but the state of the desk does not allow it."""

    status_code = 409
    default_code = "conflict"


def body(code: str, message: str, details: Sequence[dict[str, Any]] = ()) -> dict[str, Any]:
    return {"error": {"code": code, "message": message, "details": list(details)}}


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    from rest_framework.views import exception_handler  # That module reads the settings that name this one.

    error = _as_api_error(error)
    response = exception_handler(error, context)
    if response is None or not isinstance(error, exceptions.APIException):
        return None
    if isinstance(error, exceptions.ValidationError):
        response.data = body("invalid", _("The request is not valid."), list(_details(error.detail)))
    else:
        response.data = body(getattr(error.detail, "code", None) or error.default_code, str(error.detail))
    return response


def _as_api_error(error: Exception) -> Exception:
    match error:
        case django.ValidationError():
            return exceptions.ValidationError(as_serializer_error(error))
        case Http404():
            return exceptions.NotFound()
        case django.PermissionDenied():
            return exceptions.PermissionDenied()
        case django.BadRequest():
            return exceptions.ParseError(str(error))
        case ProtectedError() | RestrictedError():
            return Conflict(_("Other records depend on this one."))
        case IntegrityError():
            return Conflict(_("This conflicts with a record that already exists."))
    return error


def _details(detail: Any, path: tuple[str, ...] = ()) -> Iterator[dict[str, Any]]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _details(inner, path if name in ("non_field_errors", "__all__") else (*path, str(name)))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _details(inner, path if isinstance(inner, str) else (*path, str(index)))
    else:
        yield {"field": ".".join(path) or None, "code": detail.code or "invalid", "message": str(detail)}
