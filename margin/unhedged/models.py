from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Participant
from accounts.scoping import Scoped


class CurrencyElection(Scoped):
    """A participant's choices under article 7210 for its own accounts, in force until the next ones."""

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+", verbose_name=_("participant"))
    effective_from = models.DateField(_("in force from"))
    alternative_method = models.BooleanField(
        _("alternative method"),
        default=False,
        help_text=_(
            "Paragraph 3: futures bear their exchange's margin, and a contract between two foreign currencies "
            "its greater leg. They then no longer net with other positions."
        ),
    )
    exclude_non_allowable = models.BooleanField(
        _("leave out non-allowable assets"),
        default=False,
        help_text=_("Paragraph 1 G): positions marked as non-allowable assets are left out of the net position."),
    )
    note = models.CharField(_("note"), max_length=200, blank=True)

    history = HistoricalRecords()

    class Meta:
        ordering = ["participant_id", "-effective_from"]
        constraints = [
            models.UniqueConstraint(fields=["participant", "effective_from"], name="one_currency_election_a_day")
        ]
        verbose_name = _("currency election")
        verbose_name_plural = _("currency elections")

    def __str__(self) -> str:
        return f"{self.participant.code} {self.effective_from}"
