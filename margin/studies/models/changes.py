"""What a study stores: each account and participant, before and after."""

from decimal import Decimal
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Account, Participant
from accounts.scoping import Asker, Scoped
from margin.runs.models import CapitalStatus
from margin.runs.models.results import dollars_field
from margin.studies.models.studies import Study


class Change(Scoped):
    participant_path = "study__owner"

    study = models.ForeignKey(Study, models.CASCADE, verbose_name=_("study"))
    participant = models.ForeignKey(
        Participant, models.PROTECT, db_index=False, related_name="+", verbose_name=_("participant")
    )
    requirement_before = dollars_field(_("requirement before"))
    requirement_after = dollars_field(_("requirement after"))
    requirement_change = dollars_field(_("change in requirement"))
    falls_deficient = models.BooleanField(_("becomes deficient"))

    class Meta:
        abstract = True

    @classmethod
    def scope_filter(cls, participant_id: int | None) -> models.Q:
        """A worker's scope is the firm that is studied, whoever asked for the study."""
        return models.Q(participant=participant_id)

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        """Return the rows that the user may see. Those of an unfinished study are hidden."""
        return super().visible_to(user).filter(study__status=Study.Status.DONE)


class AccountChange(Change):
    account = models.ForeignKey(Account, models.PROTECT, related_name="+", verbose_name=_("account"))
    is_client = models.BooleanField(_("client account"))
    gain = dollars_field(_("gain or loss"))
    deficiency_before = dollars_field(_("deficiency before"))
    deficiency_after = dollars_field(_("deficiency after"))
    # Before and after: article 7210's part of the requirement by currency, and any share in the firm's netting.
    currency_margins = models.JSONField()
    gap = models.JSONField(_("what is missing"), null=True)  # a stored message

    class Meta:
        default_related_name = "account_changes"
        ordering = ["-falls_deficient", models.F("deficiency_after").desc(nulls_last=True), "pk"]
        constraints = [models.UniqueConstraint(fields=["study", "account"], name="one_change_an_account")]
        default_permissions = ["view"]
        verbose_name = _("change in an account")
        verbose_name_plural = _("changes by account")

    def __str__(self) -> str:
        return f"{self.study} {self.account}"


class ParticipantChange(Change):
    """A participant before and after. Its sums take only the accounts that could be computed both times."""

    client_deficiencies_before = dollars_field(_("client deficiencies before"))
    client_deficiencies_after = dollars_field(_("client deficiencies after"))
    inventory_gain = dollars_field(_("gain or loss on inventory"))
    excess_before = dollars_field(_("excess capital before"))
    excess_after = dollars_field(_("excess capital after"))
    known_excess_after = dollars_field(_("excess capital after, on the known part"))
    standing_before = models.CharField(_("capital status before"), max_length=16, choices=CapitalStatus)
    standing_after = models.CharField(_("capital status after"), max_length=16, choices=CapitalStatus)
    accounts = models.PositiveIntegerField(_("accounts"))
    clients_falling = models.PositiveIntegerField(_("clients who become deficient"))
    accounts_left_out = models.PositiveIntegerField(_("accounts left out"))

    class Meta:
        default_related_name = "participant_changes"
        ordering = ["-falls_deficient", models.F("known_excess_after").asc(nulls_last=True), "pk"]
        constraints = [models.UniqueConstraint(fields=["study", "participant"], name="one_change_a_participant")]
        default_permissions = ["view"]
        verbose_name = _("change in a participant")
        verbose_name_plural = _("changes by participant")

    def __str__(self) -> str:
        return f"{self.study} {self.participant}"

    @property
    def excess_change(self) -> Decimal | None:
        if self.excess_before is None or self.excess_after is None:
            return None
        return self.excess_after - self.excess_before
