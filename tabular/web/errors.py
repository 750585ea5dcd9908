"""What people and programs are told when a request cannot be answered."""

import sys

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from tabular.locks import is_busy
from tabular.web.rest.errors import body


def _answer(request: HttpRequest, status: int, code: str, title: str, advice: str) -> HttpResponse:
    if request.path.startswith("/api/v1/"):
        return JsonResponse(body(code, advice), status=status)
    context = {"title": title, "advice": advice, "status": status}
    if status >= 500:  # Without the request, since reading its user may be what failed.
        return HttpResponse(render_to_string("web/error.html", context), status=status)
    return render(request, "web/error.html", context, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = str(exception) if isinstance(exception, BadRequest) else _("Check the address, then try again.")
    return _answer(request, 400, "bad_request", _("This request was not understood"), advice)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = _("Your role does not allow this. If you need it, ask the desk’s administrator.")
    return _answer(request, 403, "permission_denied", _("Not allowed"), advice)


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = _("Nothing was changed. Go back, reload the page and send the form again. Cookies must be allowed.")
    return _answer(request, 403, "permission_denied", _("This form has expired"), advice)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = _("There is nothing at this address, or nothing that you may see.")
    return _answer(request, 404, "not_found", _("Not found"), advice)


def server_error(request: HttpRequest) -> HttpResponse:
    if is_busy(sys.exception()):
        advice = _("The desk is storing a large change, and can store only one at a time. Try again in a moment.")
        return _answer(request, 503, "busy", _("The desk is busy"), advice)
    advice = _("The fault is the desk’s, and it has been logged. Try again in a moment.")
    return _answer(request, 500, "server_error", _("Something went wrong"), advice)
