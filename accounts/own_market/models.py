from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.models import Participant
from accounts.scoping import Scoped
from rates.models import Underlying
from rates.products.models import Series


class OwnQuote(Scoped):
    """What a firm said of one underlying or one series on a day. It bears on that firm's figures alone."""

    participant = models.ForeignKey(
        Participant, models.PROTECT, related_name="+", db_index=False, verbose_name=_("participant")
    )
    date = models.DateField(_("date"))
    underlying = models.ForeignKey(
        Underlying, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("underlying")
    )
    series = models.ForeignKey(
        Series, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("series")
    )
    # See `accounts.own_market.quotes` for the keys.
    facts = models.JSONField(_("price and terms"), default=dict)

    history = HistoricalRecords()

    class Meta:
        ordering = ["-date", "participant_id", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["participant", "date", "underlying"], name="one_own_close_a_day"),
            models.UniqueConstraint(fields=["participant", "date", "series"], name="one_own_price_a_day"),
            models.CheckConstraint(
                condition=models.Q(series__isnull=True, underlying__isnull=False)
                | models.Q(series__isnull=False, underlying__isnull=True),
                name="own_quote_has_one_subject",
                violation_error_message=_("Choose a series or an underlying, not both."),
            ),
        ]
        permissions = [("adopt_ownquote", "Can adopt a firm's own records and prices")]
        verbose_name = _("firm's own price")
        verbose_name_plural = _("firms' own prices")

    def __str__(self) -> str:
        return f"{self.series or self.underlying} {self.date}"

    @property
    def price(self) -> Decimal | None:
        return Decimal(self.facts["price"]) if "price" in self.facts else None
