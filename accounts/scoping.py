"""The one way to a participant's data."""

from typing import TYPE_CHECKING, ClassVar, Self, TypeAlias

from django.contrib.auth.models import AnonymousUser
from django.db import models

if TYPE_CHECKING:
    from accounts.models import User

Asker: TypeAlias = "User | AnonymousUser"


class Scoped(models.Model):
    """A row that belongs to a participant.

    There is no `objects`. Whatever answers a person calls `visible_to`; workers say `unscoped`.
    """

    participant_path: ClassVar[str] = "participant"

    unscoped: ClassVar[models.Manager[Self]] = models.Manager()

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        rows = cls.unscoped.all()
        if isinstance(user, AnonymousUser) or not user.is_active:
            return rows.none()
        if user.participant_id is not None:
            return rows.filter(**{cls.participant_path: user.participant_id})
        return rows if user.sees_every_participant else rows.none()
