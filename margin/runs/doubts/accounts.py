"""The doubted inputs that an account's figures rest on."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property, lru_cache

from margin.doubts.doubt import Doubt
from margin.doubts.findings import CASH, MATURED
from margin.doubts.maturities import matured_bond, matured_forward
from margin.doubts.models import Confirmation
from margin.doubts.prices import close_doubt, doubted_closes, own_jumps, premium_doubt
from margin.rules.instruments import FutureOption, Option
from margin.runs.doubts.snapshots import snapshot_doubts
from margin.runs.holdings import PositionKey
from margin.runs.market import Market
from margin.runs.own.uses import with_all_they_rest_on


class Doubts:
    """One firm's doubts on one day, each worked out once for all the accounts that it bears on."""

    def __init__(self, participant_id: int, market: Market) -> None:
        self._participant_id, self._market = participant_id, market
        self._of_holdings: dict[PositionKey, list[Doubt]] = {}

    @cached_property
    def _confirmed(self) -> set[str]:
        return Confirmation.keys_for(self._participant_id)

    @cached_property
    def _of_snapshots(self) -> list[Doubt]:
        return snapshot_doubts(self._participant_id, self._market.day)

    @cached_property
    def _of_prices(self) -> dict[int, Doubt]:
        """Return the doubt on each price that the day uses, by the underlying's id."""
        market, day = self._market, self._market.day
        doubts = {defect.underlying_id: close_doubt(defect) for defect in doubted_closes(day)}
        if own := market.priced_by_the_firm():
            jumps = own_jumps(self._participant_id, self._confirmed, own)
            doubts = {pk: doubt for pk, doubt in doubts.items() if pk not in own}
            doubts |= {pk: doubt for pk, jump, doubt in jumps if jump.covers(day)}
        return doubts

    def of_gain(self, holdings: Collection[PositionKey]) -> list[Doubt]:
        """Return the doubts on the day's positions and on these holdings' prices, from which a gain is counted."""
        market = self._market
        known = [held for held in holdings if held.series in market.underlying_ids or held.underlying in market.quotes]
        doubts = self.of_account(known, ()) if known else []
        return [doubt for doubt in doubts if doubt.kind not in (CASH.code, MATURED.code)]

    def of_account(self, holdings: Collection[PositionKey], others: Iterable[int]) -> list[Doubt]:
        """Return an account's doubts. `others` are the ids of underlyings that it rests on without holding them."""
        found = [*self._of_snapshots, *self.of_underlyings(others)]
        for held in holdings:
            if held not in self._of_holdings:
                self._of_holdings[held] = [each for each in self._of_holding(held) if each.key not in self._confirmed]
            found += self._of_holdings[held]
        return found

    def of_underlyings(self, ids: Iterable[int]) -> Iterator[Doubt]:
        for pk in ids if self._of_prices else ():
            quote = self._market.quotes[pk]
            for each in (pk, quote.underlying.currency_id):
                if each in self._of_prices and self._market.quotes[each].price is not None:
                    yield self._of_prices[each]

    def _of_holding(self, held: PositionKey) -> Iterator[Doubt]:
        market = self._market
        if held.series:
            yield from self._of_series(held.series)
            return
        assert held.underlying is not None
        yield from self.of_underlyings(filter(None, (held.underlying, held.against)))
        name, bond = market.underlying(held.underlying).symbol, market.bonds.get(held.underlying)
        if bond and bond.maturity and bond.maturity < market.day:
            yield matured_bond(name, bond.maturity)
        if held.contract_rate is not None and held.maturity and held.maturity < market.day:
            yield matured_forward(name, held.maturity)

    def _of_series(self, series_id: int) -> list[Doubt]:
        market = self._market
        contract = market.contract(series_id)
        # A wrong close makes every premium on it look wrong, so it is the only doubt.
        doubts = list(self.of_underlyings([market.underlying_ids[series_id]]))
        if doubts or not isinstance(contract, Option | FutureOption):
            return doubts
        uses = with_all_they_rest_on(market.uses([], [series_id])) if market.has_own else []
        is_own = any(use.is_own or use.taken & {"price", "underlying_price"} for use in uses)
        return [doubt] if (doubt := premium_doubt(contract, market.day, is_own=is_own)) else []


@lru_cache(maxsize=1)
def doubts_for(participant_id: int, market: Market) -> Doubts:
    """Return a firm's doubts, shared by the chunks of a run that this process computes and by the firm's capital."""
    return Doubts(participant_id, market.of(participant_id))
