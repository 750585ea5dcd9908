"""A payoff, drawn on the server like the desk's other charts."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from margin.whatif.payoff import Payoff
from tabular.web import formats
from tabular.web.charts import share_between, ticks_around


@dataclass(frozen=True)
class PayoffChart:
    payoff: Payoff

    @property
    def title(self) -> str:
        return _("Gain or loss at expiry: %(symbol)s") % {"symbol": self.payoff.symbol}

    def __str__(self) -> str:
        payoff = self.payoff
        prices = ticks_around(*payoff.span)
        points = payoff.points(prices[0], prices[-1])
        columns = {2: _("With the changes"), 1: _("As it stands")}
        if not payoff.before.positions:
            del columns[1]
        elif payoff.before == payoff.after:
            del columns[2]
        gains = [Decimal(0), *(point[column] for point in points for column in columns)]
        levels = ticks_around(min(gains), max(gains))

        def across(price: Decimal) -> str:
            return f"{share_between(price, prices[0], prices[-1]):.2f}"

        def down(gain: Decimal) -> str:
            return f"{100 - share_between(gain, levels[0], levels[-1]):.2f}"

        context: dict[str, Any] = {
            "title": self.title,
            "levels": [(down(level), formats.money(level, _places(levels)), level == 0) for level in levels],
            "prices": [(across(price), formats.number(price, _places(prices))) for price in prices],
            "spot": (across(payoff.after.spot), _price(payoff.after.spot)),
            "lines": [
                (label, "M" + " L".join(f"{across(point[0])},{down(point[column])}" for point in points))
                for column, label in columns.items()
            ],
            "rows": [(_price(point[0]), [point[column] for column in columns]) for point in points],
            "curve": payoff.after,
            "break_evens": list(map(_price, payoff.after.break_evens)),
        }
        return render_to_string("whatif/chart.html", context)


def _price(price: Decimal) -> str:
    """Format a price to about five digits at least, since a yen is worth a cent."""
    return formats.price(round(price, max(2, 4 - price.adjusted())))


def _places(ticks: list[Decimal]) -> int:
    return max(0, -(ticks[1] - ticks[0]).adjusted())
