"""The causes into which a change is split, and the amounts that each of them moves."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeAlias

from django.db import models
from django.utils.translation import gettext_lazy as _

ZERO = Decimal("0.00")


class Part(models.TextChoices):
    """A cause of a change. The members are in the order in which their steps are taken."""

    PRICES = "prices", _("Prices")
    RATES = "rates", _("Rates")
    RULES = "rules", _("Rules")
    TIME = "time", _("Time and expiries")
    POSITIONS = "positions", _("Positions")
    CASH = "cash", _("Cash")
    NETTING = "netting", _("Currency netted across accounts")
    UNSPLIT = "unsplit", _("Not split")
    MISSING = "missing", _("Missing data")
    REPORTED = "reported", _("Reported figures")


@dataclass(frozen=True)
class Amounts:
    """An account's figures, or a change in them."""

    requirement: Decimal = ZERO
    inventory: Decimal = ZERO  # the requirement, in a firm's account
    deficiency: Decimal = ZERO
    currencies: Mapping[str, Decimal] = field(default_factory=dict)  # article 7210's part of the requirement

    @classmethod
    def of(
        cls, is_client: bool, requirement: Decimal, deficiency: Decimal | None, currencies: Mapping[str, str] | None
    ) -> "Amounts":
        by_currency = {code: Decimal(margin) for code, margin in (currencies or {}).items()}
        return cls(requirement, ZERO if is_client else requirement, deficiency or ZERO, by_currency)

    @property
    def charge(self) -> Decimal:
        """Return the charge to the participant's capital (article 9651)."""
        return self.inventory + self.deficiency

    def __add__(self, other: "Amounts") -> "Amounts":
        return self._plus(other, 1)

    def __sub__(self, other: "Amounts") -> "Amounts":
        return self._plus(other, -1)

    def _plus(self, other: "Amounts", sign: int) -> "Amounts":
        currencies = dict(self.currencies)
        for code, margin in other.currencies.items():
            currencies[code] = currencies.get(code, ZERO) + sign * margin
        return Amounts(
            self.requirement + sign * other.requirement,
            self.inventory + sign * other.inventory,
            self.deficiency + sign * other.deficiency,
            currencies,
        )


NOTHING = Amounts()
Moves: TypeAlias = dict[Part, Amounts]
