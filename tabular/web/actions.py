"""What people do that an audit asks about. Any layer reports it here, and the audit trail listens."""

from typing import Any

from django.db import models
from django.dispatch import Signal
from django.utils.translation import gettext_lazy as _

acted = Signal()


class Action(models.TextChoices):
    ADDED = "added", _("Addition")
    CHANGED = "changed", _("Edit")
    DELETED = "deleted", _("Deletion")
    UPLOADED = "uploaded", _("Upload")
    APPROVED = "approved", _("Approval")
    REFUSED = "refused", _("Refusal")
    ACKNOWLEDGED = "acknowledged", _("Acknowledgement")
    FILED = "filed", _("Filing")
    REVOKED = "revoked", _("Revocation")
    EXPORTED = "exported", _("Export")
    SIGNED_IN = "signed_in", _("Sign-in")
    SIGNED_OUT = "signed_out", _("Sign-out")
    SIGN_IN_FAILED = "sign_in_failed", _("Failed sign-in")
    LOCKED_OUT = "locked_out", _("Lock-out")
    UNLOCKED = "unlocked", _("Unlocking")
    PASSWORD_CHANGED = "password_changed", _("Password change")
    SECOND_FACTOR_ADDED = "second_factor_added", _("Second factor set up")
    SECOND_FACTOR_REMOVED = "second_factor_removed", _("Second factor removed")


def report(action: Action, user: Any, subject: models.Model | str = "", note: str = "") -> None:
    """Call it in the transaction of the deed. Edits of a model with history are reported without it."""
    acted.send(None, action=action, user=user, subject=subject, note=note)
