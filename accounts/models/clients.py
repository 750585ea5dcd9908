"""Clients and their accounts."""

from datetime import date

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models.dated import DatedRecord, Former
from accounts.models.participants import Participant
from accounts.naming import NamesOwnRecords
from accounts.timeline import Facts
from rates.models.underlyings import CURRENCIES_ONLY, Underlying


def client_label(name: str, reference: str) -> str:
    """Name a client with its reference. A book that gives only a name makes that the reference too."""
    return name if name == reference else f"{name} ({reference})"


class CounterpartyType(models.TextChoices):
    """The classes of Policy C-3, on which article 7210 4) depends."""

    ACCEPTABLE_INSTITUTION = "acceptable_institution", _("Acceptable institution")
    ACCEPTABLE_COUNTERPARTY = "acceptable_counterparty", _("Acceptable counterparty")
    REGULATED_ENTITY = "regulated_entity", _("Regulated entity")
    OTHER = "other", _("Other counterparty")


class Client(DatedRecord):
    dated_facts = [("counterparty_type",), ("is_insider",)]

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="clients", verbose_name=_("participant"))
    reference = models.CharField(_("reference"), max_length=40, help_text=_("The participant's own client number."))
    name = models.CharField(_("name"), max_length=200)
    address = models.TextField(_("address"), blank=True, help_text=_("The weekly report cannot be filed without it."))
    counterparty_type = models.CharField(
        _("counterparty type"),
        max_length=24,
        choices=CounterpartyType,
        blank=True,
        help_text=_("A client of unknown type is never exempt from margin."),
    )
    identifier = models.CharField(
        _("identifier"),
        max_length=40,
        blank=True,
        help_text=_("A number that is the same at every firm, such as a legal entity identifier."),
    )
    is_insider = models.BooleanField(
        _("insider"), default=False, help_text=_("A partner, officer or director of the participant (article 6654 c).")
    )
    language = models.CharField(
        _("language"),
        max_length=2,
        choices=settings.LANGUAGES,
        blank=True,
        db_default="",
        default="",
        help_text=_("The language of the client's margin-call notices."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["participant_id", "reference"]
        constraints = [models.UniqueConstraint(fields=["participant", "reference"], name="one_client_a_reference")]
        verbose_name = _("client")
        verbose_name_plural = _("clients")

    def __str__(self) -> str:
        return client_label(self.name, self.reference)

    def clean(self) -> None:
        super().clean()
        _refuse_change_of_participant(self)


class FormerClient(Former):
    record = models.ForeignKey(Client, models.CASCADE, related_name="former", db_index=False, verbose_name=_("client"))
    counterparty_type = models.CharField(_("counterparty type"), max_length=24, choices=CounterpartyType, blank=True)
    is_insider = models.BooleanField(_("insider"), default=False)

    history = HistoricalRecords()

    class Meta:
        ordering = ["record_id", "until"]
        constraints = [models.UniqueConstraint(fields=["record", "until"], name="one_former_client_a_day")]
        verbose_name = _("earlier facts of a client")
        verbose_name_plural = _("earlier facts of clients")


class AccountType(models.TextChoices):
    CLIENT_CASH = "client_cash", _("Client, cash")
    CLIENT_MARGIN = "client_margin", _("Client, margin")
    INVENTORY = "inventory", _("Inventory")
    MARKET_MAKER = "market_maker", _("Market maker")
    PERMIT_HOLDER = "permit_holder", _("Restricted permit holder")
    SPONSOR = "sponsor", _("Sponsor")


class Account(NamesOwnRecords, DatedRecord):
    """A client's account bears margin (9601). Every other type bears the participant's capital (9651 a)."""

    own_relations = ("base_currency",)
    dated_facts = [
        ("type", "client_id"),
        ("participant_has_interest",),
        ("is_hedger",),
        ("is_gross_margin_exempt",),
        ("base_currency_id",),
    ]

    CLIENT_TYPES = (AccountType.CLIENT_CASH, AccountType.CLIENT_MARGIN)

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="accounts", verbose_name=_("participant"))
    number = models.CharField(_("account number"), max_length=40)
    type = models.CharField(_("account type"), max_length=16, choices=AccountType)
    client = models.ForeignKey(
        Client,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="accounts",
        verbose_name=_("client"),
        help_text=_("The holder. Leave it empty when that is the participant itself."),
    )
    participant_has_interest = models.BooleanField(
        _("the participant has an interest"),
        default=False,
        help_text=_("The account then counts toward the participant's own position limits (article 6651 C 2)."),
    )
    is_hedger = models.BooleanField(
        _("hedger"),
        default=False,
        db_default=False,
        help_text=_("Its futures then bear the exchange's margin for a hedger, not for a speculator."),
    )
    is_gross_margin_exempt = models.BooleanField(
        _("excluded from gross customer margining"),
        default=False,
        db_default=False,
        help_text=_("Under CIRO's rules, a client's futures offset its debt securities only if this is so (5617)."),
    )
    base_currency = models.ForeignKey(
        Underlying,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        db_index=False,
        limit_choices_to=CURRENCIES_ONLY,
        verbose_name=_("base currency"),
        help_text=_(
            "Leave it empty for Canadian dollars. A client's positions in it bear no currency margin (article 7210 4). "
            "Cash balances and results stay in Canadian dollars."
        ),
    )
    authorized_on = models.DateField(
        _("letter of authorization issued on"),
        null=True,
        blank=True,
        help_text=_("For a restricted permit holder: the letter that puts the account on the firm's capital (9651 a)."),
    )
    authorization_revoked_on = models.DateField(
        _("letter of authorization revoked on"),
        null=True,
        blank=True,
        help_text=_("The first day on which it no longer holds."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["participant_id", "number"]
        constraints = [models.UniqueConstraint(fields=["participant", "number"], name="one_account_a_number")]
        verbose_name = _("account")
        verbose_name_plural = _("accounts")

    def __str__(self) -> str:
        return self.number

    def clean(self) -> None:
        super().clean()
        _refuse_change_of_participant(self)
        if self.client is None and (self.is_client or self.type == AccountType.PERMIT_HOLDER):
            raise ValidationError({"client": _("An account of this type needs its holder.")})
        if self.client is not None and self.type == AccountType.INVENTORY:
            raise ValidationError({"client": _("An inventory account belongs to the participant itself.")})
        if self.client is not None and self.client.participant_id != self.participant_id:
            raise ValidationError({"client": _("This client belongs to another participant.")})
        if self.base_currency and not (self.is_client and self.base_currency.is_currency):
            raise ValidationError({"base_currency": _("Only a client's account can be kept in a foreign currency.")})
        if self.authorized_on and self.type != AccountType.PERMIT_HOLDER:
            raise ValidationError({"authorized_on": _("Only a restricted permit holder has such a letter.")})
        if self.authorization_revoked_on and self.authorization_revoked_on <= (self.authorized_on or date.max):
            raise ValidationError({"authorization_revoked_on": _("A letter is revoked after it is issued.")})

    @property
    def is_client(self) -> bool:
        return self.type in self.CLIENT_TYPES

    def is_authorized_on(self, day: date) -> bool:
        return (self.authorized_on or date.max) <= day < (self.authorization_revoked_on or date.max)

    def _consistent(self, facts: Facts) -> Facts:
        return facts if facts["type"] in self.CLIENT_TYPES else facts | {"base_currency_id": None}


class FormerAccount(NamesOwnRecords, Former):
    own_relations = ("base_currency",)
    firm_path = "record__participant"

    record = models.ForeignKey(
        Account, models.CASCADE, related_name="former", db_index=False, verbose_name=_("account")
    )
    type = models.CharField(_("account type"), max_length=16, choices=AccountType)
    client = models.ForeignKey(
        Client, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("client")
    )
    participant_has_interest = models.BooleanField(_("the participant has an interest"), default=False)
    is_hedger = models.BooleanField(_("hedger"), default=False)
    is_gross_margin_exempt = models.BooleanField(_("excluded from gross customer margining"), default=False)
    base_currency = models.ForeignKey(
        Underlying,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        db_index=False,
        limit_choices_to=CURRENCIES_ONLY,
        verbose_name=_("base currency"),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["record_id", "until"]
        constraints = [models.UniqueConstraint(fields=["record", "until"], name="one_former_account_a_day")]
        verbose_name = _("earlier facts of an account")
        verbose_name_plural = _("earlier facts of accounts")

    def clean(self) -> None:
        super().clean()
        if self.record_id:
            Account(participant_id=self.record.participant_id, **Account._facts(self)).clean()


def _refuse_change_of_participant(row: Client | Account) -> None:
    """Refuse to move a row to another participant, which would then see its past positions and results."""
    if row.pk and type(row).unscoped.filter(pk=row.pk).exclude(participant=row.participant_id).exists():
        raise ValidationError(_("This cannot move to another participant. Create a new one there."))
