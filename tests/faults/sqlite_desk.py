"""Run by `margindesk shell`: makes a small SQLite desk, and writes the ways to sign in to it."""

import json
import time
from datetime import date

from django.conf import settings
from django.test import Client

from accounts.access.middleware import LAST_SEEN
from accounts.access.models import Token
from accounts.access.tokens import issue
from margin.demo.schema import create_tables
from tests.desk import Desk


def cookie(user, idle_seconds):
    client = Client()
    client.force_login(user)
    session = client.session
    session[LAST_SEEN] = time.time() - idle_seconds
    session.save()
    return f"sessionid={session.session_key}"


create_tables()
desk = Desk()
desk.hold(desk.account("A1", "inventory"), -1, desk.series("call", "120", "1.70"))
user = desk.user("regulator")
secret = issue(Token(owner=user, name="test", role="regulator", expires_on=date.max))
ways = {"idle": cookie(user, 120), "expired": cookie(user, 7200), "token": f"Bearer {secret}"}
(settings.HOME / "ways.json").write_text(json.dumps(ways))
