from datetime import date

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Participant, Role, User
from accounts.scoping import Asker

ADMINISTRATOR = "administrator"


class Token(models.Model):
    """A program's key to the API. It acts for its owner in one role, and never beyond what the owner may do."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="tokens", verbose_name=_("owner"))
    name = models.CharField(_("name"), max_length=100, help_text=_("What uses it, such as “Nightly feed”."))
    role = models.CharField(_("role"), max_length=16, choices=Role)
    participant = models.ForeignKey(
        Participant,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("participant"),
        help_text=_("For an officer’s token only: the one firm that it reaches."),
    )
    is_read_only = models.BooleanField(_("read only"), default=False)
    expires_on = models.DateField(
        _("expires on"),
        null=True,
        blank=True,
        help_text=_("The first day on which it is refused. It may be left empty."),
    )
    prefix = models.CharField(_("starts with"), max_length=12, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("created at"), auto_now_add=True)
    last_used_on = models.DateField(_("last used on"), null=True, editable=False)
    revoked_at = models.DateTimeField(_("revoked at"), null=True, editable=False)

    class Meta:
        ordering = ["-created_at"]
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return f"{self.name} ({self.prefix}…)"

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet["Token"]:
        return cls.objects.all() if user.is_superuser else cls.objects.filter(owner=user.pk)

    @property
    def is_within_owners_rights(self) -> bool:
        owner = self.owner
        same = (self.role, self.participant_id) == (owner.role, owner.participant_id)
        return owner.is_active and (owner.is_superuser or same)

    def works_on(self, day: date) -> bool:
        return not self.revoked_at and day < (self.expires_on or date.max) and self.is_within_owners_rights

    @property
    def works(self) -> bool:
        return self.works_on(timezone.localdate())


class SecondFactorRule(models.Model):
    """Everyone in this role must sign in with a second factor."""

    role = models.CharField(
        _("role"), max_length=16, unique=True, choices=[*Role.choices, (ADMINISTRATOR, _("Administrator"))]
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["role"]
        verbose_name = _("role that needs a second factor")
        verbose_name_plural = _("roles that need a second factor")

    def __str__(self) -> str:
        return str(self.get_role_display())
