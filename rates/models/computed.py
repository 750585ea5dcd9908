"""Computed rates, step by step, and the queue of those to rebuild."""

from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from rates.models.underlyings import Underlying
from rates.schemes import RULEBOOK_CHOICES
from rates.volatility.life import Decision, Reason, Step
from tabular.wording import Message

REASONS = {
    Reason.FIRST.value: _("First rate"),
    Reason.RESET.value: _("Regular reset"),
    Reason.VIOLATION.value: _("Violation"),
    Reason.LOWERED.value: _("Lowered after a hold"),
    Reason.KEPT.value: _("Kept after a hold"),
    Reason.SURCHARGE.value: _("Surcharge"),
    Reason.GROUP.value: _("Group's rate"),
    Reason.SUSPENDED.value: _("Suspended"),
}


class ComputedRate(models.Model):
    """One step in the life of a rate. A correction supersedes steps; it never edits or deletes them."""

    underlying = models.ForeignKey(Underlying, models.CASCADE, related_name="+", verbose_name=_("underlying"))
    against = models.ForeignKey(
        Underlying, models.CASCADE, null=True, related_name="+", verbose_name=_("tracked against")
    )
    rulebook = models.CharField(_("rulebook"), max_length=24, choices=RULEBOOK_CHOICES)
    set_on = models.DateField(_("set at the close of"), null=True)
    applies_from = models.DateField(_("in force from"))
    reason = models.CharField(_("reason"), max_length=12, choices=REASONS)
    rate = models.DecimalField(_("rate"), max_digits=15, decimal_places=4, null=True)
    interval = models.DecimalField(_("margin interval"), max_digits=15, decimal_places=4, null=True)
    move = models.DecimalField(_("move"), max_digits=15, decimal_places=4, null=True)
    offside_days = models.PositiveSmallIntegerField(_("offside days"), null=True)
    is_held = models.BooleanField(_("held"))
    cause = models.JSONField(_("cause"), null=True)
    recorded_at = models.DateTimeField(_("recorded at"), auto_now_add=True)
    superseded_at = models.DateTimeField(_("superseded at"), null=True)

    class Meta:
        ordering = ["-applies_from", "-pk"]
        indexes = [models.Index(fields=["underlying", "rulebook", "applies_from"], name="computed_rate_of_a_day")]
        default_permissions = ["view"]
        verbose_name = _("computed rate")
        verbose_name_plural = _("computed rates")

    def __str__(self) -> str:
        return f"{self.series} {self.applies_from}"

    @property
    def series(self) -> str:
        return f"{self.underlying}/{self.against}" if self.against_id else str(self.underlying)

    @classmethod
    def of(cls, step: Step, underlying_id: int, against_id: int | None, rulebook: str) -> Self:
        decision = step.decision
        return cls(
            underlying_id=underlying_id,
            against_id=against_id,
            rulebook=rulebook,
            set_on=step.set_on,
            applies_from=step.applies_from,
            reason=decision.reason.value,
            rate=decision.rate,
            interval=decision.interval,
            move=decision.move,
            offside_days=decision.offside_days,
            is_held=decision.held,
            cause=decision.cause and decision.cause.to_json(),
        )

    @property
    def step(self) -> Step:
        cause = Message.from_json(self.cause) if self.cause else None
        decision = Decision(
            Reason(self.reason), self.rate, self.interval, self.move, self.offside_days, self.is_held, cause
        )
        return Step(self.applies_from, self.set_on, decision)


class PendingUpdate(models.Model):
    """An underlying whose rates a worker must rebuild. `since` is its earliest changed close, if any changed."""

    underlying = models.ForeignKey(Underlying, models.CASCADE, related_name="+")
    since = models.DateField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.underlying)
