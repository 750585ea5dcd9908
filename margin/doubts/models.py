from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant
from accounts.scoping import Scoped


class Confirmation(Scoped):
    """A person's word that a doubted input is right. It holds for those values alone, so a correction voids it."""

    participant = models.ForeignKey(
        Participant, models.PROTECT, null=True, related_name="+", verbose_name=_("participant")
    )
    key = models.CharField(_("key"), max_length=200)
    date = models.DateField(_("date"))
    message = models.JSONField(_("message"))
    note = models.TextField(_("note"))
    confirmed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("confirmed by")
    )
    confirmed_at = models.DateTimeField(_("confirmed at"), auto_now_add=True)

    class Meta:
        ordering = ["-pk"]
        default_permissions = ["view", "add"]
        verbose_name = _("confirmed input")
        verbose_name_plural = _("confirmed inputs")

    def __str__(self) -> str:
        return f"{self.date} #{self.pk}"

    @classmethod
    def keys_for(cls, participant_id: int | None) -> set[str]:
        """Return the keys of the confirmed inputs that are this firm's or the desk's."""
        rows = cls.unscoped.filter(Q(participant=None) | Q(participant=participant_id))
        return set(rows.values_list("key", flat=True))
