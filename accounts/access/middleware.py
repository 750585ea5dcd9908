"""What a session must satisfy at every request: on pages, in the admin and in the API."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.views import redirect_to_login
from django.contrib.sessions.backends.base import UpdateError
from django.db import transaction
from django.http import HttpResponseBase, JsonResponse
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh

from accounts.access import second_factor
from tabular.locks import write_unless_busy
from tabular.web.rest.errors import body

STARTED, LAST_SEEN = "started", "last_seen"
_BEFORE_THE_SECOND_FACTOR = ("access:sign-in", "access:sign-out", "access:language", "web:health")


class SessionGuard:
    def __init__(self, get_response: Callable[[Any], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponseBase:
        if request.user.is_authenticated:
            _end_if_expired(request)
        if not request.user.is_authenticated and request.htmx:
            return HttpResponseClientRefresh()  # Or the sign-in form would be swapped into a corner of the page.
        response = _ask_for_second_factor(request) or self.get_response(request)
        add_never_cache_headers(response)
        return response


def _end_if_expired(request: Any) -> None:
    now = time.time()
    idle, age = now - request.session.get(LAST_SEEN, 0), now - request.session.get(STARTED, 0)
    if idle > settings.SESSION_IDLE_SECONDS or age > settings.SESSION_COOKIE_AGE:
        if request.method not in ("GET", "HEAD"):
            auth.logout(request)
        # A reader does not wait to end the session: it is ignored, and stays expired.
        elif not write_unless_busy(transaction.atomic(lambda: auth.logout(request))):
            request.user = AnonymousUser()
        messages.info(request, _("Your session has expired. Sign in again."))
    elif idle > 60 and not request.htmx:  # A page that polls is not a person at work.
        request.session[LAST_SEEN] = now
        with suppress(UpdateError):  # The session was ended meanwhile.
            write_unless_busy(request.session.save)
        request.session.modified = False


def _ask_for_second_factor(request: Any) -> HttpResponseBase | None:
    user = request.user
    if not user.is_authenticated or user.is_verified():
        return None
    if second_factor.is_set_up(user):
        step = "access:enter-code"
    elif second_factor.is_required(user):
        step = "access:set-up-second-factor"
    else:
        return None
    request.awaits_second_factor = True
    if request.path in map(reverse, (step, *_BEFORE_THE_SECOND_FACTOR)):
        return None
    if request.path.startswith(reverse("api:root")):
        return JsonResponse(body("second_factor_required", _("Sign in with your second factor first.")), status=403)
    return redirect_to_login(request.get_full_path(), step)
