"""The contracts that count on a day, and the class of each. It holds nobody's positions, so counts may share it."""

from copy import copy
from datetime import date
from functools import cached_property

from django.db.models import Min

from margin.limits.classes import Classes
from margin.limits.keys import ClassKey
from margin.portfolio.knowledge import CURRENCY_PRODUCTS
from margin.rulebooks.in_force import rulebook_on
from margin.rules.limits.instruments import Listed, listed
from margin.runs.market import Market
from rates.products.models import Series


class Listing:
    """The contracts that count toward limits on `day`, with the limits and expiries of that day.

    Prices are those of `positions_of`, which is an earlier day when an order is checked before a trade.
    """

    def __init__(self, day: date, positions_of: date | None = None) -> None:
        self.day = day
        self.positions_of = positions_of or day
        self.classes = Classes(day)
        self.rulebook = rulebook_on(day)
        self.market = Market(self.positions_of, self.rulebook.name)
        self._contracts: dict[int, tuple[ClassKey, Listed] | None] = {}
        self._listings: dict[int | None, Listing] = {None: self}

    def of(self, participant_id: int) -> "Listing":
        """Return the listing as one firm sees it, with that firm's own contracts."""
        market = self.market.of(participant_id)
        if market.participant_id not in self._listings:
            listing = self._listings[market.participant_id] = copy(self)
            listing.market, listing._contracts = market, {}
            vars(listing).pop("products", None)
        return self._listings[market.participant_id]

    def contract(self, series_id: int) -> tuple[ClassKey, Listed] | None:
        """Return a series with its class, or None if it does not count toward a limit.

        It counts until it has expired.
        """
        if series_id not in self._contracts:
            found = self._listed(series_id)
            self._contracts[series_id] = found if found and (found[1].series.expiry or date.max) >= self.day else None
        return self._contracts[series_id]

    @cached_property
    def products(self) -> dict[int, tuple[ClassKey, Listed]]:
        """Return one series of each product, by the product's id: all its series have the same class and size."""
        samples = dict(
            Series.known_to(self.market.participant_id).order_by().values_list("product").annotate(Min("pk"))
        )
        self.market.load(samples.values())
        return {product: found for product, series in samples.items() if (found := self._listed(series))}

    def _listed(self, series_id: int) -> tuple[ClassKey, Listed] | None:
        found = listed(self.market.contract(series_id))
        if found is None:
            return None
        root = self.market.roots[series_id]
        if found.symbol not in (root, CURRENCY_PRODUCTS.get(root)):
            found = found._replace(series=found.series._replace(root=root))
        firm = self.market.participant_id
        key = self.classes.key_of(self.market.underlying_ids[series_id], found.on_future, firm)
        return (key, found) if self.classes.is_under_rule_six(key, firm) else None
