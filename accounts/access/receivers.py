import time
from typing import Any

from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest

from accounts.access.middleware import LAST_SEEN, STARTED


@receiver(user_logged_in)
def start_the_clocks(request: HttpRequest, **_: Any) -> None:
    request.session[STARTED] = request.session[LAST_SEEN] = time.time()
