"""The numbers of article 7210, as parameters of a rulebook. A currency brings its spot rate, and its group a floor."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from margin.rules.parameters import Parameter, Source, Unit
from rates.groups.tables import AFTER_AMENDMENT, BEFORE_AMENDMENT, GroupRates
from tabular.wording import N_


def _group_rates(table: Mapping[int, GroupRates]) -> Iterator[Parameter]:
    for group, rates in table.items():
        for name, percent, article, title in (
            ("spot_rate", rates.spot, "7210 1) A)", N_("Least spot risk rate of the group")),
            ("term_rate", rates.term, "7210 1) A)", N_("Term risk rate of the group, for a year")),
            ("maximum_term_rate", rates.maximum_term, "7210 2) B) iii)", N_("Maximum term risk rate of the group")),
            ("offset_cap", rates.offset_cap, "7210 2) B) iv)", N_("Cap on a matched near and far item of the group")),
        ):
            yield Parameter(f"{name}_group_{group}", percent / 100, Unit.RATE, article, title)


def group_parameters(table: Mapping[int, GroupRates]) -> dict[str, Decimal]:
    """Turn a table of currency groups into values for `Rulebook.with_parameters`."""
    return {parameter.name: parameter.value for parameter in _group_rates(table)}


# The amendment changed the spot rates alone.
EARLIER_FLOORS = tuple(each for each in _group_rates(BEFORE_AMENDMENT) if each.name.startswith("spot_rate"))
_CLIENT_CASH = Parameter(
    "client_cash_margined",
    Decimal(1),
    Unit.NUMBER,
    "7210 4) iii)",
    N_("Whether a client's foreign cash bears the spot risk rate: 1 for yes, 0 for no"),
)
_SHARED = (
    *_group_rates(AFTER_AMENDMENT),
    Parameter("near_years", Decimal(2), Unit.YEARS, "7210 2) B) iv)", N_("Longest term of the items that net")),
    Parameter(
        "netting_days",
        Decimal(180),
        Unit.DAYS,
        "7210 2) B) iv)",
        N_("Longest gap between a near and a far item that net"),
    ),
    Parameter(
        "concentration_threshold",
        Decimal("0.25"),
        Unit.RATE,
        "7210 5) D)",
        N_("Share of net allowable assets, less minimum capital, that one currency's margin may take"),
    ),
)

PARAMETERS = (
    Parameter("spot_days", Decimal(3), Unit.DAYS, "7210 2) A) iii)", N_("Longest term of a spot position")),
    *_SHARED,
    _CLIENT_CASH,
)
CIRO_PARAMETERS = (
    Parameter(
        "spot_business_days",
        Decimal(2),
        Unit.DAYS,
        "7210 2) A) iii)",
        N_("Longest term of a spot position, in business days"),
        Source.SUCCESSOR,
    ),
    *_SHARED,
    *EARLIER_FLOORS,
    replace(_CLIENT_CASH, value=Decimal(0)),
)
