"""Settings, read from the environment. `docs/operations/deployment.md` lists the variables."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import django_stubs_ext
import environ
from django.core.exceptions import ImproperlyConfigured

from config import web_settings
from config.home import desk_home, stored_secret
from config.web_settings import *  # noqa: F403

# Lets annotations such as `ModelAdmin[Account]` run.
django_stubs_ext.monkeypatch()

env = environ.Env()
BASE_DIR = Path(__file__).resolve().parent.parent
HOME = desk_home()

# A desk that answers beyond loopback is in production: it needs its own secret, and HTTPS.
PRODUCTION = env.bool("MARGINDESK_PRODUCTION", default="ALLOWED_HOSTS" in env)
ALLOWED_HOSTS = env.list("ALLOWED_HOSTS", default=["127.0.0.1", "localhost", "[::1]"])
DEBUG = not PRODUCTION and env.bool("MARGINDESK_DEBUG", default=False)
if PRODUCTION and not env.str("SECRET_KEY", default=""):
    raise ImproperlyConfigured("Set SECRET_KEY to a long random text: a desk in production does not start without it.")
SECRET_KEY = env.str("SECRET_KEY", default="") or stored_secret(HOME)
SITE_URL = env.str("SITE_URL", default=f"https://{ALLOWED_HOSTS[0]}" if PRODUCTION else "http://127.0.0.1:8000")
IS_DEMO = env.bool("MARGINDESK_DEMO", default=False)  # marks every page and document as fictitious

SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = PRODUCTION
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = PRODUCTION
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if PRODUCTION else 0
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
if env.bool("BEHIND_TLS_PROXY", default=False):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")

# Highest layer first, so that an app's templates and commands override those below it.
DESK_APPS = [
    ".".join(found.parent.relative_to(BASE_DIR).parts)
    for package in ("margin", "accounts", "rates", "tabular")
    for found in sorted((BASE_DIR / package).rglob("apps.py"))
]
INSTALLED_APPS = ["config", *DESK_APPS, *web_settings.WEB_APPS]
WSGI_APPLICATION = "config.wsgi.application"
AUTH_USER_MODEL = "accounts.User"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
MEDIA_ROOT = HOME / "files"
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # served from the package, so that there is nothing to collect


def _seconds(name: str, default: int) -> int:
    text: str = env.str(name, default="") or str(default)
    if not text.isdecimal() or not 1 <= int(text) <= 86_400:
        raise ImproperlyConfigured(f"Set {name} to a whole number of seconds, from 1 to 86400.")
    return int(text)


# Nothing waits without end.
NETWORK_SECONDS = _seconds("MARGINDESK_NETWORK_SECONDS", 3)  # for Redis to answer, or PostgreSQL to connect
CHUNK_SECONDS = _seconds("MARGINDESK_CHUNK_SECONDS", 180)  # for one chunk of a run
TASK_SECONDS = _seconds("MARGINDESK_TASK_SECONDS", 900)  # for any other task, and for any one query
SWEEP_EVERY = timedelta(seconds=_seconds("MARGINDESK_SWEEP_SECONDS", 10))
PATIENCE = 2 * SWEEP_EVERY  # work that has made no progress for this long is sent again
SLOW_SWEEP_EVERY = 3 * SWEEP_EVERY  # for the sweeps that cost more

PGBOUNCER = env.bool("MARGINDESK_PGBOUNCER", default=False)
POSTGRESQL_OPTIONS: dict[str, int | str] = {
    "connect_timeout": NETWORK_SECONDS,
    # A server that has vanished from the network is noticed in half a minute.
    "keepalives_idle": 15,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,
}
_SESSION_LIMITS = (
    f"-c statement_timeout={TASK_SECONDS}s -c idle_in_transaction_session_timeout={TASK_SECONDS}s "
    # So that the server frees the locks of a worker whose machine has vanished.
    "-c tcp_keepalives_idle=15 -c tcp_keepalives_interval=5 -c tcp_keepalives_count=3"
)

# IMMEDIATE takes the write lock at once, so two writers queue instead of failing half-way.
SQLITE_OPTIONS = {"transaction_mode": "IMMEDIATE", "timeout": 60, "init_command": "PRAGMA journal_mode=WAL;"}
DATABASES: dict[str, dict[str, Any]] = {
    "default": {"ENGINE": "django.db.backends.sqlite3", "NAME": HOME / "desk.sqlite3"}
}
if env.str("DATABASE_URL", default=""):
    DATABASES = {"default": env.db_url("DATABASE_URL") | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
if "sqlite" in str(DATABASES["default"]["ENGINE"]):
    DATABASES["default"]["OPTIONS"] = SQLITE_OPTIONS
else:
    # What the address says comes last, and so wins.
    _options: dict[str, Any] = POSTGRESQL_OPTIONS | DATABASES["default"].get("OPTIONS", {})
    if not PGBOUNCER:  # It refuses these options, and a cursor cannot outlive its transaction there.
        _options["options"] = f"{_SESSION_LIMITS} {_options.get('options', '')}"
    DATABASES["default"] |= {"OPTIONS": _options, "DISABLE_SERVER_SIDE_CURSORS": PGBOUNCER}

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("fr", "Français")]
# Packages that are not Django apps have catalogues too.
LOCALE_PATHS = [
    found
    for package in ("config", "margin", "accounts", "rates", "tabular")
    for found in sorted((BASE_DIR / package).rglob("locale"))
]
TIME_ZONE = "America/Toronto"  # Montréal's zone
USE_TZ = True

CELERY_TASK_ALWAYS_EAGER = not env.str("REDIS_URL", default="")
CELERY_BROKER_URL = "memory://localhost" if CELERY_TASK_ALWAYS_EAGER else env.str("REDIS_URL")
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_DEFAULT_QUEUE = env.str("MARGINDESK_QUEUE", default="margindesk")
# A task is acknowledged only once done, so that a killed worker's task is delivered again.
CELERY_TASK_ACKS_LATE = CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_PUBLISH_RETRY = False  # the sweep restarts what an absent broker refused
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "socket_timeout": NETWORK_SECONDS,
    "socket_connect_timeout": NETWORK_SECONDS,
    "max_retries": 0,  # for a sender; a worker reconnects without end
}
# A hard limit: the worker kills the process, which a frozen one cannot ignore.
CELERY_TASK_TIME_LIMIT = TASK_SECONDS
CELERY_CONTROL_EXCHANGE = CELERY_TASK_DEFAULT_QUEUE
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 400_000  # kilobytes
CELERY_BEAT_SCHEDULE_FILENAME = str(HOME / "beat-schedule")
CELERY_TIMEZONE = TIME_ZONE

CONFIRM_OWN_INPUTS = env.bool("CONFIRM_OWN_INPUTS", default=False)  # ignored on a desk with several firms
METRICS_TOKEN = env.str("MARGINDESK_METRICS_TOKEN", default="")  # opens /metrics, and nothing else
VALET_URL = env.str("VALET_URL", default="")  # empty: the Bank of Canada's rates are not fetched

_mail = env.email_url("EMAIL_URL", default="consolemail://")
vars().update(_mail)
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", default="Margin Desk <margindesk@localhost>")

_log_format = env.str("LOG_FORMAT", default="json" if PRODUCTION else "plain")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"format": "{asctime} {levelname} {name} {message}", "style": "{"},
        "json": {"class": "config.logs.JsonFormatter"},
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": _log_format}},
    "root": {"handlers": ["console"], "level": env.str("LOG_LEVEL", default="INFO" if PRODUCTION else "WARNING")},
}
