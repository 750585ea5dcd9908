"""A record is the desk's, or else one firm's own: sent by that firm, and unknown to every other."""

from collections.abc import Collection
from typing import Any, ClassVar, Self, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from tabular.web.scoping import visible

M = TypeVar("M", bound=models.Model)

OF_THE_DESK = models.Q(owner__isnull=True)
OF_A_FIRM = models.Q(owner__isnull=False)
DESKS_FIRST = models.F("owner_id").asc(nulls_first=True)


class DeskManager(models.Manager[M]):
    def get_queryset(self) -> models.QuerySet[M]:
        return super().get_queryset().filter(OF_THE_DESK)


class Ownable(models.Model):
    """A record that is the desk's or one firm's own.

    `objects` has only the desk's rows, so code that forgets the owner can never show or use a firm's own.
    """

    # The fields that name a row among the desk's.
    named_by: ClassVar[tuple[str, ...]] = ("symbol",)

    owner = models.ForeignKey(
        "accounts.Participant",
        models.PROTECT,
        null=True,
        blank=True,
        editable=False,
        related_name="+",
        verbose_name=_("sent by"),
    )

    objects: ClassVar[models.Manager[Self]] = DeskManager()
    everyones: ClassVar[models.Manager[Self]] = models.Manager()

    class Meta:
        abstract = True

    @classmethod
    def known_to(cls, participant_id: int | None) -> models.QuerySet[Self]:
        """The desk's rows and this firm's own."""
        return cls.everyones.filter(OF_THE_DESK | models.Q(owner=participant_id))

    @classmethod
    def usable_by(cls, user: Any) -> models.QuerySet[Self]:
        """What a person may name: the desk's rows that they see, and the own rows of the firms that they see."""
        desks = visible(cls, user)
        if firm := getattr(user, "participant_id", None):
            return cls.everyones.filter(models.Q(pk__in=desks.values("pk")) | models.Q(owner=firm))
        return cls.everyones.all() if getattr(user, "sees_every_participant", False) else desks

    def validate_unique(self, exclude: Collection[str] | None = None) -> None:
        """Also refuse a name that the desk already uses. The conditional constraint's own error would name no field."""
        super().validate_unique(exclude)
        name: dict[str, Any] = {field: self.serializable_value(field) for field in self.named_by}
        if self.owner_id or name.keys() & set(exclude or ()):
            return
        if type(self).objects.filter(**name).exclude(pk=self.pk).exists():
            error = self.unique_error_message(type(self), self.named_by)
            raise ValidationError({self.named_by[0]: error} if len(name) == 1 else [error])
