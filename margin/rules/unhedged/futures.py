"""Articles 7210 3) A) and 4) iv): currency futures at the margin of their exchange."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

from margin.rules.account import Position
from margin.rules.instruments import Future
from margin.rules.results import ZERO, Line
from margin.rules.unhedged.items import Quotes, other_currency
from margin.rules.unhedged.wording import line


def futures_lines(rule: str, positions: Iterable[Position], quotes: Quotes, *, hedger: bool) -> Iterator[Line]:
    """Yield a line for each futures product.

    Rows of one month net, and opposite months form spreads if that is cheaper.
    """
    contracts: dict[object, dict[Future, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for position in positions:
        future = position.instrument
        assert isinstance(future, Future)
        contract = (future.underlying.symbol, other_currency(future), future.unit, future.margins)
        contracts[contract][future] += position.quantity
    for months in contracts.values():
        if held := {future: quantity for future, quantity in months.items() if quantity}:
            yield _contract_line(rule, held, quotes, hedger)


def _contract_line(rule: str, held: dict[Future, Decimal], quotes: Quotes, hedger: bool) -> Line:
    first = next(iter(held))
    currency, margins = first.underlying.symbol, first.margins
    long = sum((quantity for quantity in held.values() if quantity > 0), ZERO)
    short = long - sum(held.values())
    other, spread_margin = other_currency(first), ZERO
    if margins is None:
        rate = max(quotes.spot_rate(currency), quotes.spot_rate(other.symbol) if other else ZERO)
        outright_margin = (long + short) * first.unit * quotes.spot(currency) * rate
    else:
        in_dollars = quotes.spot(other.symbol) if other else 1
        each = in_dollars * (margins.hedger if hedger and margins.hedger is not None else margins.speculator)
        outright_margin = (long + short) * each
        if margins.spread is not None and (spread := in_dollars * margins.spread) < 2 * each:
            outright_margin, spread_margin = abs(long - short) * each, min(long, short) * spread
    return line(
        rule,
        currency,
        long + short,
        outright_margin + spread_margin,
        (Position(future, quantity) for future, quantity in held.items()),
        outright_margin=outright_margin,
        spread_margin=spread_margin,
    )
