from typing import Any, ClassVar, NoReturn

from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from accounts.models import Participant
from accounts.scoping import Scoped
from tabular.web.actions import Action
from tabular.web.history import Change, changes, history_of


def _refuse(*args: Any, **kwargs: Any) -> NoReturn:
    raise PermissionDenied("The audit trail only grows.")


class _AppendOnly(models.QuerySet["Event"]):
    update = delete = _refuse


class Event(Scoped):
    """One entry of the audit trail. Names are copied into it, so that it outlives its subject.

    The entry for an edit points to the row's own history.
    """

    occurred_at = models.DateTimeField(_("time"), auto_now_add=True, db_index=True)
    username = models.CharField(_("user"), max_length=150, blank=True)
    address = models.GenericIPAddressField(_("network address"), null=True)
    action = models.CharField(_("action"), max_length=24, choices=Action)
    participant = models.ForeignKey(
        Participant, models.DO_NOTHING, null=True, db_constraint=False, related_name="+", verbose_name=_("participant")
    )
    subject_type = models.CharField(_("kind of record"), max_length=100, blank=True)
    subject_key = models.CharField(max_length=40, blank=True)
    subject = models.CharField(_("subject"), max_length=300, blank=True)
    version = models.BigIntegerField(null=True)
    note = models.TextField(_("note"), blank=True)

    unscoped: ClassVar[Any] = _AppendOnly.as_manager()

    class Meta:
        ordering = ["-occurred_at", "-pk"]
        default_permissions = ["view"]
        verbose_name = _("event")
        verbose_name_plural = _("audit trail")

    def __str__(self) -> str:
        return f"{self.get_action_display()} {self.subject}".strip()

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            _refuse()
        super().save(force_insert=True)

    delete = _refuse

    @property
    def subject_model(self) -> type[models.Model] | None:
        try:
            return apps.get_model(self.subject_type)
        except (LookupError, ValueError):
            return None

    @property
    def subject_kind(self) -> str:
        model = self.subject_model
        return str(capfirst(model._meta.verbose_name)) if model else self.subject_type

    def changes(self) -> list[Change]:
        history: Any = self.subject_model and history_of(self.subject_model)
        version = history and history.filter(history_id=self.version).first()
        return changes(version) if version else []
