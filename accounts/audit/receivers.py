"""Writes the audit trail."""

from ipaddress import ip_address
from typing import Any

from axes.signals import user_locked_out
from django.conf import settings
from django.contrib.auth.signals import user_logged_in, user_logged_out, user_login_failed
from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Model
from django.dispatch import receiver
from simple_history.models import HistoricalRecords
from simple_history.signals import post_create_historical_record

from accounts.audit.models import Event
from accounts.models import User
from tabular.locks import write_soon
from tabular.web.actions import Action, acted
from tabular.web.history import changes

_EDITS = {"+": Action.ADDED, "~": Action.CHANGED, "-": Action.DELETED}


@receiver(acted)
def record(
    action: Action, user: User | None, subject: Model | str = "", note: str = "", version: int | None = None, **_: Any
) -> None:
    event = Event(action=action, subject=_storable(subject)[:300], note=_storable(note), version=version)
    event.address = _address()
    if user is not None:
        event.username, event.participant_id = user.get_username(), user.participant_id
    if isinstance(subject, Model):
        event.subject_type, event.subject_key = subject._meta.label_lower, str(subject.pk)
        event.participant_id = _participant_of(subject) or event.participant_id
    if action == Action.EXPORTED:  # An export only reads, so it must not wait for a writer.
        write_soon(event.save)
    else:
        event.save()


@receiver(post_create_historical_record)
def edited(instance: Model, history_instance: Any, history_user: User | None, **_: Any) -> None:
    """Record an edit that a person made. The desk's own writes appear only in each row's history."""
    if history_user is not None and (history_instance.history_type != "~" or changes(history_instance)):
        record(_EDITS[history_instance.history_type], history_user, instance, version=history_instance.pk)


@receiver(user_logged_in)
def signed_in(user: User, **_: Any) -> None:
    record(Action.SIGNED_IN, user)


@receiver(user_logged_out)
def signed_out(user: User | None, **_: Any) -> None:
    if user is not None:
        record(Action.SIGNED_OUT, user)


@receiver(user_login_failed)
def sign_in_failed(credentials: dict[str, Any], **_: Any) -> None:
    record(Action.SIGN_IN_FAILED, _known(credentials.get("username")))


@receiver(user_locked_out)
def locked_out(username: str | None, **_: Any) -> None:
    record(Action.LOCKED_OUT, _known(username))


def _known(username: str | None) -> User | None:
    """Return the user of that name, if any. An unknown name is never stored: it is often a mistyped password."""
    return User.objects.filter(username=username).first()


def _storable(text: object) -> str:
    return str(text).replace("\0", "")


def _participant_of(row: Any) -> int | None:
    path = getattr(row, "participant_path", "participant")
    if path == "pk":
        return int(row.pk)
    *steps, last = path.split("__")
    try:
        for step in steps:
            row = getattr(row, step, None)
    except ObjectDoesNotExist:
        return None
    return getattr(row, f"{last}_id", None)


def _address() -> str | None:
    """Return the caller's IP address. Behind a proxy, only the last forwarded hop is trusted."""
    headers = getattr(getattr(HistoricalRecords.context, "request", None), "META", {})
    forwarded = headers.get("HTTP_X_FORWARDED_FOR") if settings.SECURE_PROXY_SSL_HEADER else None
    try:
        return str(ip_address((forwarded or headers.get("REMOTE_ADDR", "")).rpartition(",")[2].strip()))
    except ValueError:
        return None
