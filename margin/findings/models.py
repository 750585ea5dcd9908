"""Findings, what was observed of each from day to day, and the checks that raise them."""

from datetime import date
from functools import cached_property
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.db.models import OuterRef, Q, Subquery
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Account, Participant
from accounts.scoping import Asker, Scoped
from margin.findings.kinds import Audience, Severity, kinds
from tabular.wording import Message


class Watch(models.Model):
    """One recurring check of one participant, or of the market. Its row is locked while its findings are written."""

    name = models.CharField(max_length=120, unique=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name


class WatchedDay(models.Model):
    """A day on which a check ran, with the findings and accounts that it could not judge for lack of data."""

    watch = models.ForeignKey(Watch, models.CASCADE, related_name="days")
    date = models.DateField()
    undecided = models.JSONField(default=list)  # pairs of a kind and a key; see `judged`
    undecided_accounts = models.JSONField(default=list)  # ids
    all_clear = models.JSONField(null=True)  # a message: the day's figures, if they gave no finding

    class Meta:
        constraints = [models.UniqueConstraint(fields=["watch", "date"], name="one_watch_a_day")]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.watch} {self.date}"

    def judged(self, finding: "Finding") -> bool:
        """Tell whether the check could judge a finding.

        An undecided key of None stands for every key, and one such as "12 *" for every key whose first word is 12.
        """
        names, accounts = self._undecided
        keys = (finding.key, None, f"{finding.key.partition(' ')[0]} *")
        return finding.account_id not in accounts and names.isdisjoint((finding.kind, key) for key in keys)

    @cached_property
    def _undecided(self) -> tuple[set[tuple[str, str | None]], set[int]]:
        return set(map(tuple, self.undecided)), set(self.undecided_accounts)


class Finding(Scoped):
    watch = models.ForeignKey(Watch, models.PROTECT, related_name="+", editable=False)
    kind = models.CharField(_("kind"), max_length=40)
    key = models.CharField(_("key"), max_length=200, blank=True)
    severity = models.PositiveSmallIntegerField(_("severity"), choices=Severity)
    audience = models.CharField(_("audience"), max_length=12, choices=Audience)
    participant = models.ForeignKey(
        Participant, models.PROTECT, null=True, related_name="findings", verbose_name=_("participant")
    )
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="findings", verbose_name=_("account"))
    article = models.CharField(_("article"), max_length=40, blank=True)
    link = models.CharField(_("link"), max_length=300, blank=True)

    # The latest wording. Each day's wording is in the finding's observations.
    message = models.JSONField(_("message"))
    amount = models.DecimalField(_("amount"), max_digits=20, decimal_places=2, null=True)
    shortfall = models.DecimalField(max_digits=28, decimal_places=6, null=True, editable=False)

    created_at = models.DateTimeField(_("created at"), auto_now_add=True)
    opened_on = models.DateField(_("opened on"))
    last_seen_on = models.DateField(_("last seen on"))
    closed_on = models.DateField(_("closed on"), null=True, db_index=True)
    is_announced = models.BooleanField(_("e-mailed"), default=False)
    alerts = models.PositiveIntegerField(default=1, db_default=1, editable=False)
    continued_in = models.ForeignKey(
        "self", models.PROTECT, null=True, editable=False, related_name="+", verbose_name=_("continued in")
    )

    acknowledged_at = models.DateTimeField(_("acknowledged at"), null=True)
    acknowledged_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("acknowledged by")
    )
    note = models.TextField(_("note"), blank=True)
    acknowledged_shortfall = models.DecimalField(max_digits=28, decimal_places=6, null=True, editable=False)
    # Those that lapsed when the finding alerted again. Each has `at`, `by` and `note`.
    earlier_acknowledgements = models.JSONField(_("earlier acknowledgements"), default=list, editable=False)

    class Meta:
        ordering = ["-severity", "-opened_on", "-pk"]
        indexes = [models.Index(fields=["id"], condition=Q(is_announced=False), name="findings_to_announce")]
        default_permissions = ["view"]
        permissions = [("acknowledge_finding", "Can acknowledge a finding")]
        verbose_name = _("finding")
        verbose_name_plural = _("findings")

    def __str__(self) -> str:
        return self.title

    @property
    def title(self) -> str:
        return gettext(kinds()[self.kind].title)

    @property
    def is_withdrawn(self) -> bool:
        """Tell whether corrections have left the finding no day on which its cause held."""
        return self.closed_on == self.opened_on

    def alert_again(self) -> None:
        """Have the finding e-mailed again. Its acknowledgement lapses, and stays on record."""
        if self.acknowledged_at and (user := self.acknowledged_by):
            lapsed = {"at": self.acknowledged_at.isoformat(), "by": user.get_username(), "note": self.note}
            self.earlier_acknowledgements = [*self.earlier_acknowledgements, lapsed]
        self.acknowledged_at, self.acknowledged_by, self.acknowledged_shortfall, self.note = None, None, None, ""
        self.is_announced, self.alerts = False, self.alerts + 1
        self.save()

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        rows = super().visible_to(user)
        if user.is_active and getattr(user, "participant_id", None):
            return rows.filter(audience=Audience.PARTICIPANT) | cls.unscoped.filter(audience=Audience.EVERYONE)
        return rows


class Observation(Scoped):
    """Whether a finding's cause held on a day, and in what words. A day that was withdrawn keeps its words."""

    participant_path = "finding__participant"

    finding = models.ForeignKey(Finding, models.CASCADE, related_name="observations", db_index=False)
    date = models.DateField(_("date"))
    holds = models.BooleanField(_("holds"))
    message = models.JSONField(_("message"), null=True)
    amount = models.DecimalField(_("amount"), max_digits=20, decimal_places=2, null=True)
    shortfall = models.DecimalField(max_digits=28, decimal_places=6, null=True, editable=False)

    class Meta:
        ordering = ["date"]
        constraints = [models.UniqueConstraint(fields=["finding", "date"], name="one_observation_a_day")]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.finding} {self.date}"

    @property
    def wording(self) -> Message:
        assert self.message, "Only a day on which the cause was seen has words."
        return Message.from_json(self.message)

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        return cls.unscoped.filter(finding__in=Finding.visible_to(user))


def open_on(findings: models.QuerySet[Finding], day: date) -> models.QuerySet[Any]:
    """Return the findings open on a day, with that day's wording and amount as `message_then` and `amount_then`."""
    then = Observation.unscoped.filter(finding=OuterRef("pk"), date__lte=day).order_by("-date")[:1]
    return (
        findings.filter(Q(closed_on=None) | Q(closed_on__gt=day), opened_on__lte=day)
        .alias(held_then=Subquery(then.values("holds")))
        .filter(held_then=True)
        .annotate(message_then=Subquery(then.values("message")), amount_then=Subquery(then.values("amount")))
    )
