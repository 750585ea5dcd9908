from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant
from accounts.scoping import Scoped


class Snapshot(Scoped):
    """All of a participant's positions, or all of its cash, at the end of a business day.

    An empty snapshot says that nothing is held. No snapshot says nothing.
    """

    class Kind(models.TextChoices):
        POSITIONS = "positions", _("Positions")
        CASH = "cash", _("Cash")

    participant = models.ForeignKey(
        Participant, models.PROTECT, related_name="snapshots", verbose_name=_("participant")
    )
    date = models.DateField(_("date"), db_index=True)
    kind = models.CharField(_("kind"), max_length=12, choices=Kind)
    version = models.PositiveIntegerField(_("version"), editable=False)
    is_current = models.BooleanField(_("current"), default=True, editable=False)
    row_count = models.PositiveIntegerField(null=True, editable=False)  # as uploaded; null once single rows are edited
    created_at = models.DateTimeField(_("created at"), auto_now_add=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        editable=False,
        related_name="+",
        verbose_name=_("created by"),
    )

    class Meta:
        ordering = ["-date", "participant_id", "kind", "-version"]
        constraints = [
            models.UniqueConstraint(fields=["participant", "date", "kind", "version"], name="one_snapshot_version"),
            models.UniqueConstraint(
                fields=["participant", "date", "kind"], condition=models.Q(is_current=True), name="one_current_snapshot"
            ),
        ]
        verbose_name = _("snapshot")
        verbose_name_plural = _("snapshots")

    def __str__(self) -> str:
        return f"{self.participant.code} {self.date} {self.get_kind_display()} v{self.version}"
