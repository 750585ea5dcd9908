"""What a run stores: each account's figures with their explanation, and each participant's capital."""

import json
import zlib
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, Self

import zstandard
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Account, Participant
from accounts.scoping import Asker, Scoped
from margin.doubts.doubt import Doubt
from margin.rules import account as engine
from margin.rules.storage import account_from_json
from margin.runs.models.runs import Run


def dollars_field(name: Any) -> "models.DecimalField[Decimal | None, Decimal | None]":
    """Return a field for dollars and cents, in which null means that the figure could not be computed."""
    return models.DecimalField(name, max_digits=20, decimal_places=2, null=True)


class Result(Scoped):
    """The base of stored results, which are never edited. A later run replaces one, and the old one stays on record."""

    participant = models.ForeignKey(Participant, models.PROTECT, db_index=False, verbose_name=_("participant"))
    date = models.DateField(_("date"))
    run = models.ForeignKey(Run, models.PROTECT, verbose_name=_("run"))
    is_current = models.BooleanField(_("current"), default=False)
    replaced_by = models.ForeignKey(
        Run, models.PROTECT, null=True, db_index=False, related_name="+", verbose_name=_("replaced by")
    )
    is_complete = models.BooleanField(_("complete"))
    gaps = models.JSONField(_("what is missing"), default=list)  # stored messages
    doubts = models.JSONField(_("doubted inputs"), null=True)  # stored doubts; null if there is none

    class Meta:
        abstract = True

    @property
    def is_provisional(self) -> bool:
        return bool(self.doubts)

    @property
    def doubted(self) -> list[Doubt]:
        return [Doubt.from_json(row) for row in self.doubts or ()]

    @classmethod
    def visible_to(cls, user: Asker) -> models.QuerySet[Self]:
        """Return the current and replaced results that the user may see. Those of an unfinished run are hidden."""
        return super().visible_to(user).filter(Q(is_current=True) | Q(replaced_by__isnull=False))


class AccountResult(Result):
    account = models.ForeignKey(Account, models.PROTECT, db_index=False, verbose_name=_("account"))
    is_client = models.BooleanField(_("client account"))
    requirement = dollars_field(_("requirement"))
    equity = dollars_field(_("equity"))
    deficiency = dollars_field(_("deficiency"))
    house_surcharge = dollars_field(_("added by house rates"))  # not included in any other figure
    currency_margins = models.JSONField(null=True)  # article 7210's part of the requirement, by currency
    remarks = models.JSONField(null=True)  # the findings that the account gives rise to, its deficiency aside
    # Each of the firm's own records that it used, or of the desk's for which the firm gave a fact: name, is_own, facts.
    own_records = models.JSONField(null=True)
    # Each price of the desk's from which the firm's is far: name, desk, firm.
    price_differences = models.JSONField(null=True)
    fingerprint = models.CharField(max_length=32, blank=True)  # a hash of all that the figures depend on

    class Meta:
        default_related_name = "account_results"
        ordering = ["-date", "account_id", "-run_id"]
        indexes = [
            models.Index(fields=["date", "participant"], condition=Q(is_current=True), name="current_account_results"),
            models.Index(
                fields=["date", "-deficiency"], condition=Q(is_current=True, deficiency__gt=0), name="margin_calls"
            ),
        ]
        constraints = [models.UniqueConstraint(fields=["account", "date", "run"], name="one_account_result_a_run")]
        default_permissions = ["view"]
        verbose_name = _("account result")
        verbose_name_plural = _("account results")

    def __str__(self) -> str:
        return f"{self.account} {self.date}"

    @property
    def debit_owed(self) -> Decimal | None:
        """The debit of a cash or registered account, if it has one."""
        return next((Decimal(each["amount"]) for each in self.remarks or () if each["kind"] == "unpaid_debit"), None)


class Bundle(Scoped):
    """The explanations of many accounts of one run, compressed together: their formulas and series repeat."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="bundles")
    participant = models.ForeignKey(Participant, models.PROTECT, db_index=False, related_name="+")
    packed = models.BinaryField()  # lines of JSON, as one Zstandard frame

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.pk)


@lru_cache(maxsize=4)
def _unpacked(bundle: bytes) -> list[bytes]:
    return zstandard.decompress(bundle).split(b"\n")


class Explanation(models.Model):
    """A result's inputs and lines. They have their own table, since lists never read them.

    They are in a bundle or, for a result of version 0.2.0 or earlier, in `packed`.
    """

    result = models.OneToOneField(AccountResult, models.CASCADE, primary_key=True, related_name="explanation")
    packed = models.BinaryField()
    # A bundle is deleted only with all its results, so the largest table needs no index to guard it.
    bundle = models.ForeignKey(
        Bundle, models.DO_NOTHING, null=True, db_index=False, db_constraint=False, related_name="+"
    )
    place = models.PositiveSmallIntegerField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.result)

    @cached_property
    def content(self) -> dict[str, Any]:
        """Return the unpacked JSON: `inputs`, `lines`, `notes`, `pairing_gap`, and the methods' `settings` and
        `extras`.
        """
        text = _unpacked(bytes(self.bundle.packed))[self.place or 0] if self.bundle else zlib.decompress(self.packed)
        content: dict[str, Any] = json.loads(text)
        return content

    def inputs(self) -> engine.Account:
        """Return the account, with its prices and rates, as the engine was given it."""
        return account_from_json(self.content["inputs"])


class CapitalStatus(models.TextChoices):
    DEFICIENT = "deficient", _("Capital deficiency")
    EARLY_WARNING_2 = "early_warning_2", _("Early warning, level 2")
    EARLY_WARNING_1 = "early_warning_1", _("Early warning, level 1")
    INCOMPLETE = "incomplete", _("Incomplete")
    PROVISIONAL = "provisional", _("Provisional")  # it would be sound, but for a doubted input
    SOUND = "sound", _("Sufficient capital")


class ParticipantResult(Result):
    """A participant's capital. When it is incomplete, each charge is the part that is known."""

    standing = models.CharField(_("capital status"), max_length=16, choices=CapitalStatus)
    # The figures are provisional and give a better status, so the last known one stands.
    is_standing_held = models.BooleanField(_("status kept from an earlier day"), default=False, db_default=False)
    figures_date = models.DateField(_("date of the capital figures"), null=True)
    net_allowable_assets = dollars_field(_("net allowable assets"))
    gain = dollars_field(_("gain or loss on own positions, estimated"))  # the part that is known
    gain_since = models.DateField(_("gain or loss counted from"), null=True)
    minimum_capital = dollars_field(_("minimum capital"))
    inventory_requirement = dollars_field(_("capital required on inventory"))
    currency_netting = dollars_field(_("currency netted across accounts"))  # already taken off the line above
    client_deficiencies = dollars_field(_("client deficiencies"))
    concentration_charge = dollars_field(_("concentration charge"))
    other_margin = dollars_field(_("other margin"))
    total_margin = dollars_field(_("total margin required"))
    excess = dollars_field(_("excess capital"))
    excess_at_most = dollars_field(_("excess capital, at most"))  # null if an unknown gain has no bound
    concentration = models.JSONField(default=list)  # the charge's arithmetic, by currency
    netting = models.JSONField(null=True)  # the arithmetic of `currency_netting`, if any currency nets
    accounts = models.PositiveIntegerField(_("accounts"))
    deficient_accounts = models.PositiveIntegerField(_("accounts under margin"))
    incomplete_accounts = models.PositiveIntegerField(_("incomplete accounts"))
    early_warning_tests = models.JSONField(_("early-warning tests"), default=dict)  # each one's verdict, by its code
    notes = models.JSONField(_("notes"), default=list)  # stored messages: what the figures assume
    fingerprint = models.CharField(max_length=32, blank=True)  # a hash of the gain's arithmetic

    class Meta:
        default_related_name = "participant_results"
        ordering = ["-date", "participant_id", "-run_id"]
        indexes = [models.Index(fields=["participant", "date"], name="results_by_participant")]
        constraints = [
            models.UniqueConstraint(
                fields=["date", "participant"], condition=Q(is_current=True), name="one_current_participant_result"
            )
        ]
        default_permissions = ["view"]
        verbose_name = _("capital result")
        verbose_name_plural = _("capital results")

    def __str__(self) -> str:
        return f"{self.participant} {self.date}"

    @property
    def standing_label(self) -> str:
        label = self.get_standing_display()
        return marked(label, self) if self.standing != CapitalStatus.PROVISIONAL else label

    @property
    def known_excess(self) -> Decimal | None:
        """Return the excess with every unknown charge and gain left out."""
        if self.net_allowable_assets is None or self.minimum_capital is None or self.total_margin is None:
            return None
        return self.net_allowable_assets + (self.gain or 0) - self.minimum_capital - self.total_margin

    @property
    def counted_gain(self) -> Decimal:
        """Return the gain behind the concentration charge: its unknown part is taken at its bound, if it has one."""
        most, known = self.excess_at_most, self.known_excess
        return (self.gain or Decimal(0)) + (0 if most is None or known is None else most - known)


class CapitalWorking(Scoped):
    """What a capital result keeps besides its figures: the day's step of the gain, and the figures for section 4132."""

    participant_path = "result__participant"

    result = models.OneToOneField(ParticipantResult, models.CASCADE, primary_key=True, related_name="working")
    start = models.DateField(null=True)  # of the step
    basis = models.CharField(max_length=32, blank=True)  # the fingerprint of the result that it builds on
    # The ids of the series that the step prices and that the day's snapshot does not hold. Null if it prices only what
    # is held, since a change in those prices already recomputes the firm.
    unheld = models.JSONField(null=True)
    packed = models.BinaryField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.result)

    @cached_property
    def content(self) -> dict[str, Any]:
        """Return the unpacked JSON: `gain` and `reported`."""
        content: dict[str, Any] = json.loads(zlib.decompress(self.packed))
        return content


def marked(label: str, result: Result) -> str:
    """Return a result's status, with a word of warning if it rests on a doubted input."""
    return gettext("%(status)s (provisional)") % {"status": label} if result.is_provisional else label


def as_left_by(results: models.QuerySet[Any], run: Run) -> models.QuerySet[Any]:
    """Narrow results to those that were current for the run's day when the run ended."""
    stood = Q(is_current=True) | Q(replaced_by__gt=run.pk)
    return results.filter(stood, date=run.date, run__lte=run.pk)
