"""Requests for exemptions from position limits, and the Bourse's decisions on them."""

from typing import Self

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from accounts.naming import NamesOwnRecords
from accounts.scoping import Asker, Scoped
from margin.limits.subjects import MOST_CONTRACTS, OnParty, OnSide

_CONTRACTS = [MinValueValidator(1), MaxValueValidator(MOST_CONTRACTS)]


class Status(models.TextChoices):
    PENDING = "pending", _("Awaiting a decision")
    GRANTED = "granted", _("Granted")
    CHANGED = "changed", pgettext_lazy("request", "Amended")
    REFUSED = "refused", pgettext_lazy("request", "Refused")
    REVOKED = "revoked", pgettext_lazy("request", "Revoked")


class Exemption(NamesOwnRecords, OnParty, OnSide):
    """A request for an exemption. It is never edited: the Bourse answers it with decisions."""

    own_relations = ("underlying",)

    contracts = models.PositiveIntegerField(
        _("contracts requested"), validators=_CONTRACTS, help_text=_("The whole position, not the excess alone.")
    )
    justification = models.TextField(
        _("justification"), max_length=10_000, help_text=_("The risk that is hedged, and why it needs this position.")
    )
    exceeded_on = models.DateField(
        _("limit exceeded on"),
        null=True,
        blank=True,
        help_text=_("Leave it empty if the limit has not been exceeded. The desk uses an earlier day if it saw one."),
    )
    requested_on = models.DateField(_("requested on"), editable=False)
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, editable=False, related_name="+", verbose_name=_("entered by")
    )
    is_direct = models.BooleanField(_("filed by the hedger itself"), default=False, editable=False)
    is_late = models.BooleanField(_("late"), default=False, editable=False)
    status = models.CharField(_("status"), max_length=8, choices=Status, default=Status.PENDING, editable=False)

    class Meta:
        ordering = ["-requested_on", "-pk"]
        default_permissions = ["add", "view"]
        verbose_name = _("exemption")
        verbose_name_plural = _("exemptions")

    def __str__(self) -> str:
        return gettext("Exemption for %(holder)s") % {"holder": self.party_name}

    def get_absolute_url(self) -> str:
        return reverse("exemptions:detail", args=[self.pk])

    @property
    def is_granted(self) -> bool:
        return self.status in (Status.GRANTED, Status.CHANGED)

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        """Return the requests that the user may see. A firm does not see those made directly to the Bourse.

        Such a request may speak of the hedger's positions at other firms.
        """
        rows = super().visible_to(user)
        return rows.filter(is_direct=False) if getattr(user, "participant_id", None) else rows


class Decision(Scoped):
    """The Bourse's answer to a request. It holds from its date, in place of the decisions made before it."""

    participant_path = "exemption__participant"

    exemption = models.ForeignKey(
        Exemption, models.PROTECT, related_name="decisions", editable=False, verbose_name=_("exemption")
    )
    outcome = models.CharField(_("decision"), max_length=8, choices=Status, editable=False)
    contracts = models.PositiveIntegerField(_("contracts allowed"), null=True, blank=True, validators=_CONTRACTS)
    effective_from = models.DateField(_("in force from"))
    expires_on = models.DateField(
        _("last day in force"), null=True, blank=True, help_text=_("Leave it empty if the exemption has no end.")
    )
    reduce_by = models.DateField(
        _("deadline to reduce"),
        null=True,
        blank=True,
        help_text=_("The position must be within what is allowed at the close of this day."),
    )
    note = models.TextField(_("note"), max_length=10_000, blank=True, help_text=_("The applicant reads this."))
    decided_at = models.DateTimeField(_("decided at"), auto_now_add=True)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, editable=False, related_name="+", verbose_name=_("decided by")
    )

    class Meta:
        ordering = ["pk"]
        default_permissions = ["add", "view"]
        verbose_name = _("decision")
        verbose_name_plural = _("decisions")

    def __str__(self) -> str:
        return self.get_outcome_display()

    def clean(self) -> None:
        for name in ("expires_on", "reduce_by"):
            if self.effective_from and (day := getattr(self, name)) and day < self.effective_from:
                raise ValidationError({name: _("This day comes before the decision takes effect.")})

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        return cls.unscoped.filter(exemption__in=Exemption.visible_to(user))
