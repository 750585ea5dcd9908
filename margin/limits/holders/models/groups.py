"""Groups of parties whose positions add up, and their dated members."""

from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Participant
from accounts.scoping import Asker, Scoped
from margin.limits.subjects import OnParty

ACROSS_PARTICIPANTS = "holders.see_across_participants"


class HolderGroup(Scoped):
    """Parties whose positions add up. A group without a participant is the regulator's, and no firm sees it."""

    class Reason(models.TextChoices):
        SAME_PERSON = "same_person", _("One person")
        CONTROL = "control", _("Common control")
        CONCERT = "concert", _("Acting in concert")

    participant = models.ForeignKey(
        Participant,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("participant"),
        help_text=_("The firm that declares the group. Without one it may span firms, and only the regulator sees it."),
    )
    name = models.CharField(_("name"), max_length=200)
    reason = models.CharField(_("reason"), max_length=12, choices=Reason, default=Reason.CONCERT)
    note = models.TextField(_("note"), blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["name", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "name"],
                name="one_holder_group_a_name",
                violation_error_message=_("The participant already has a group of this name."),
            ),
        ]
        permissions = [("see_across_participants", "Can add holders up across participants")]
        verbose_name = _("group of holders")
        verbose_name_plural = _("groups of holders")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("holders:group", args=[self.pk])

    def clean(self) -> None:
        stored = HolderGroup.unscoped.filter(pk=self.pk).values_list("participant", flat=True)
        if self.pk and list(stored) != [self.participant_id]:
            raise ValidationError(_("This cannot move to another participant. Create a new one there."))

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        rows = super().visible_to(user)
        return rows if user.has_perm(ACROSS_PARTICIPANTS) else rows.exclude(participant=None)


def refuse_unless_regulator(group: HolderGroup, user: Asker) -> None:
    if group.participant_id is None and not user.has_perm(ACROSS_PARTICIPANTS):
        raise ValidationError({"participant": _("Only the regulator links holders across participants.")})


class Member(OnParty):
    group = models.ForeignKey(HolderGroup, models.CASCADE, related_name="members", verbose_name=_("group"))
    joined_on = models.DateField(
        _("member from"),
        null=True,
        blank=True,
        help_text=_("Leave it empty if it always was: past days are recounted."),
    )
    left_on = models.DateField(
        _("left on"), null=True, blank=True, help_text=_("The first day on which it is no longer added.")
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["group_id", "pk"]
        verbose_name = _("member of a group")
        verbose_name_plural = _("members of groups")

    def __str__(self) -> str:
        return self.party_name

    def get_absolute_url(self) -> str:
        return reverse("holders:group", args=[self.group_id])

    def clean(self) -> None:
        super().clean()
        if self.joined_on and self.left_on and self.left_on <= self.joined_on:
            raise ValidationError({"left_on": _("A member leaves after it joins.")})
        if not hasattr(self, "group") or not self.participant_id:
            return
        if self.group.participant_id not in (None, self.participant_id):
            raise ValidationError({"participant": _("A participant's group holds only that firm and its clients.")})
        same = Member.unscoped.filter(group=self.group.pk, participant=self.participant_id, client=self.client_id)
        if self.joined_on:
            same = same.exclude(left_on__lte=self.joined_on)
        if self.left_on:
            same = same.exclude(joined_on__gte=self.left_on)
        if self.group.pk and same.exclude(pk=self.pk).exists():
            raise ValidationError({"client": _("This holder is already in the group on those days.")})

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        return cls.unscoped.filter(group__in=HolderGroup.visible_to(user))
