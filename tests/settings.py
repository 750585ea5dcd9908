"""The desk's settings, in a throwaway home, with jobs run in process unless a test starts a worker."""

import atexit
import os
import shutil
import tempfile

from django.conf import global_settings

os.environ["MARGINDESK_HOME"] = tempfile.mkdtemp(prefix="margindesk-test-")
atexit.register(shutil.rmtree, os.environ["MARGINDESK_HOME"], ignore_errors=True)

from config.build import compile_catalogues  # noqa: E402
from config.settings import *  # noqa: E402, F403
from config.settings import DATABASES, HOME  # noqa: E402

compile_catalogues()

CELERY_BROKER_URL = "memory://localhost"
CELERY_TASK_ALWAYS_EAGER = CELERY_TASK_EAGER_PROPAGATES = True
WHITENOISE_AUTOREFRESH = True  # or else each test client would list every static file first
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher", *global_settings.PASSWORD_HASHERS]

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that a live server's threads each get a connection of their own.
    DATABASES["default"]["TEST"] = {"NAME": str(HOME / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "PRAGMA synchronous=OFF;"
else:
    DATABASES["default"]["CONN_MAX_AGE"] = 0
    DATABASES["default"]["OPTIONS"]["options"] += " -c synchronous_commit=off -c jit=off"
    DATABASES["default"]["TEST"] = {"NAME": f"test_margindesk_{os.getpid()}"}
