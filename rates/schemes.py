"""How each rulebook sets its rates. Usable without Django."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from rates.groups.tables import AFTER_AMENDMENT, BEFORE_AMENDMENT, GroupRates

DEFAULT_RULEBOOK = "bourse-2006"


@dataclass(frozen=True, slots=True)
class Minimum:
    broad: Decimal = Decimal(0)
    sector: Decimal = Decimal(0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Scheme:
    """How one rulebook sets its rates. `groups` only seeds the desk's dated tables."""

    groups: Mapping[int, GroupRates]
    currencies_float: bool
    cushion: Decimal = Decimal(0)
    index_minimum: Minimum = Minimum()
    tracking_minimum: Minimum = Minimum()


SCHEMES = {
    "bourse-2004": Scheme(groups=BEFORE_AMENDMENT, currencies_float=False, cushion=Decimal("0.50")),
    "bourse-2005": Scheme(groups=BEFORE_AMENDMENT, currencies_float=False),
    "bourse-2006": Scheme(groups=AFTER_AMENDMENT, currencies_float=True),
    "ciro": Scheme(
        groups=BEFORE_AMENDMENT,
        currencies_float=False,
        index_minimum=Minimum(Decimal(10), Decimal(15)),
        tracking_minimum=Minimum(Decimal(2), Decimal(3)),
    ),
    # The American formulas are compared at the Bourse's rates, so that only the formulas differ.
    "us": Scheme(groups=AFTER_AMENDMENT, currencies_float=True),
}
RULEBOOK_CHOICES = [(name, name) for name in SCHEMES]
