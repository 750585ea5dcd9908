"""What people do that an audit asks about. Any layer reports it here, and the audit trail listens."""

from typing import Any

from django.db import models
from django.dispatch import Signal
from django.utils.translation import pgettext_lazy

acted = Signal()


class Action(models.TextChoices):
    ADDED = "added", pgettext_lazy("deed", "Addition")
    CHANGED = "changed", pgettext_lazy("deed", "Edit")
    DELETED = "deleted", pgettext_lazy("deed", "Deletion")
    UPLOADED = "uploaded", pgettext_lazy("deed", "Upload")
    APPROVED = "approved", pgettext_lazy("deed", "Approval")
    REFUSED = "refused", pgettext_lazy("deed", "Refusal")
    ACKNOWLEDGED = "acknowledged", pgettext_lazy("deed", "Acknowledgement")
    FILED = "filed", pgettext_lazy("deed", "Filing")
    REVOKED = "revoked", pgettext_lazy("deed", "Revocation")
    EXPORTED = "exported", pgettext_lazy("deed", "Export")
    SIGNED_IN = "signed_in", pgettext_lazy("deed", "Sign-in")
    SIGNED_OUT = "signed_out", pgettext_lazy("deed", "Sign-out")
    SIGN_IN_FAILED = "sign_in_failed", pgettext_lazy("deed", "Failed sign-in")
    LOCKED_OUT = "locked_out", pgettext_lazy("deed", "Lock-out")
    UNLOCKED = "unlocked", pgettext_lazy("deed", "Unlocking")
    PASSWORD_CHANGED = "password_changed", pgettext_lazy("deed", "Password change")
    SECOND_FACTOR_ADDED = "second_factor_added", pgettext_lazy("deed", "Second factor set up")
    SECOND_FACTOR_REMOVED = "second_factor_removed", pgettext_lazy("deed", "Second factor removed")


def report(action: Action, user: Any, subject: models.Model | str = "", note: str = "") -> None:
    """Tell the audit trail of an action, inside its transaction. Edits of a model with history need no call."""
    acted.send(None, action=action, user=user, subject=subject, note=note)
