from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class Status(models.TextChoices):
    PENDING = "pending", _("Awaiting approval")
    APPROVED = "approved", _("Approved")
    REFUSED = "refused", pgettext_lazy("request", "Refused")
    WITHDRAWN = "withdrawn", _("Withdrawn")


class Request(models.Model):
    """A change that article 9002 leaves to the Bourse's approval. Once made it is decided, never edited."""

    effective_from = models.DateField(_("in force from"))
    reason = models.TextField(_("reason"), max_length=2000)
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", editable=False, verbose_name=_("requested by")
    )
    requested_at = models.DateTimeField(_("requested on"), default=timezone.now, editable=False)
    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.PENDING, editable=False)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        editable=False,
        verbose_name=_("decided by"),
    )
    decided_at = models.DateTimeField(_("decided on"), null=True, editable=False)
    decision_note = models.TextField(_("note on the decision"), blank=True, editable=False)

    class Meta:
        abstract = True

    @property
    def is_pending(self) -> bool:
        return self.status == Status.PENDING

    @property
    def is_backdated(self) -> bool:
        """Tell whether a change takes effect before its approval, which the article wants beforehand."""
        reaches_back = self.effective_from < timezone.localdate(self.decided_at)
        return reaches_back and self.status in (Status.PENDING, Status.APPROVED)
