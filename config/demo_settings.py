"""The demo's settings: a folder of its own, and none of a real desk's servers, whatever the environment says."""

import os

from config.home import desk_home

os.environ["MARGINDESK_HOME"] = str(desk_home() / "demo")
for _name in (
    "ALLOWED_HOSTS",
    "DATABASE_URL",
    "EMAIL_URL",
    "MARGINDESK_PRODUCTION",
    "REDIS_URL",
    "SECRET_KEY",
    "VALET_URL",
):
    os.environ.pop(_name, None)

from config.settings import *  # noqa: E402, F403
from config.settings import DATABASES, HOME, SQLITE_OPTIONS  # noqa: E402

IS_DEMO = True
# Nothing in the demo is worth a wait for the disk.
DATABASES["default"]["OPTIONS"] = SQLITE_OPTIONS | {"init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF;"}
EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
EMAIL_FILE_PATH = HOME / "mail"
