"""What some trades do to position limits (article 6651), on the participant's own positions alone."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from margin.limits.book import AccountContracts
from margin.limits.counter import HolderCounter
from margin.limits.holders.directory import identities
from margin.limits.keys import FIRM, ClassKey, Party
from margin.limits.listing import Listing
from margin.limits.pretrade.service import Effect
from margin.rules.account import Position
from margin.rules.instruments import Holding
from margin.rules.limits.instruments import listed
from margin.runs.market import Market
from margin.whatif.scenario import Scenario

# No participant has this id, so it holds nothing, and has no group or exemption.
_NOBODY = Party(0, FIRM)


def headroom(scenario: Scenario, market: Market, trades: Sequence[Position]) -> list[Effect]:
    """Return the trades' effect on each side of a class.

    A trade in the underlying counts too: it may cover or hedge.
    """
    account = scenario.account
    found = [(key, trade) for trade in trades if (key := _class_of(trade, market))]
    if not found:
        return []
    counter = HolderCounter((account or _NOBODY).participant_id, Listing(scenario.day))
    counted = [(counter.classes.key_of(*key, market.participant_id), trade) for key, trade in found]
    keys = sorted({key for key, _trade in counted})
    parties = counter.book.parties_in(account) if account else (_NOBODY,)
    effects = []
    for holder, party in {counter.directory.holder_of(party): party for party in parties}.items():
        accounts = list(counter.book.accounts_of(holder.parties)) if account else [AccountContracts(0, "", (party,))]
        own = next(each for each in accounts if account is None or each.account_id == account.pk)
        before = [side for key in keys for side in counter.sides(holder, key, accounts)]
        for key, trade in counted:
            if contract := listed(trade.instrument):
                own.holdings[key].add(contract.series, int(trade.quantity), contract.futures_price)
            else:
                own.holdings[key].underlying += trade.quantity
        after = [side for key in keys for side in counter.sides(holder, key, accounts)]
        name = holder.name(identities([min(holder.parties)])) if account else _("A holder with nothing else")
        effects += [
            Effect(party, name, old, new, counter.coming_breach(new))
            for old, new in zip(before, after, strict=True)
            if old.standing != new.standing and (old.standing.tally.contracts or new.standing.tally.contracts)
        ]
    return effects


def _class_of(trade: Position, market: Market) -> ClassKey | None:
    contract, underlying = listed(trade.instrument), trade.instrument.underlying
    names = ((pk, quote.underlying.symbol, quote.underlying.asset_class) for pk, quote in market.quotes.items())
    underlying_id = next((pk for pk, *name in names if name == [underlying.symbol, underlying.asset_class]), None)
    if underlying_id is None or not (contract or isinstance(trade.instrument, Holding)):
        return None
    return ClassKey(underlying_id, bool(contract and contract.on_future))
