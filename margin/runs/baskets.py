"""Finding an account's baskets of shares, and the indices behind it that fail article 9001."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from margin.findings.kinds import Detection
from margin.rules.account import Account, AccountType, Position
from margin.rules.engine.ledger import sponsored_short_positions
from margin.rules.gaps import name_of
from margin.rules.instruments import AssetClass, Underlying
from margin.rules.results import IncompleteError
from margin.runs.findings import SHORT_SPONSORED_OPTION, UNQUALIFIED_BASKET
from margin.runs.holdings import PositionKey
from margin.runs.indices import Indices
from tabular.wording import Message, joined

_MOST_SENTENCES = 5


def baskets_in(holdings: dict[PositionKey, Decimal]) -> dict[int, dict[int, Decimal]]:
    """Return, by index id, the quantity of each share that is marked as part of a basket on that index."""
    baskets: dict[int, dict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for held, quantity in holdings.items():
        if held.basket and held.underlying and quantity:
            baskets[held.basket][held.underlying] += quantity
    return baskets


class Baskets(NamedTuple):
    positions: list[Position]
    remarks: list[Detection]
    gaps: list[Message]


def take_baskets(
    holdings: dict[PositionKey, Decimal], number: str, account_type: AccountType, indices: Indices
) -> Baskets:
    """Replace the shares of each qualifying basket in `holdings` by one basket position, which is returned.

    The shares of a basket that does not qualify stay in `holdings`, and are margined one by one.
    """
    found = Baskets([], [], [])
    for index_id, shares in baskets_in(holdings).items():
        name = indices.market.underlying(index_id).symbol
        try:
            weighed = indices.basket(index_id, shares, account_type)
        except IncompleteError as error:
            found.gaps.append(Message("The basket on {name} cannot be tested. {cause}", name=name, cause=error.cause))
            continue
        if weighed.faults:
            message = Message(
                "The basket of account {account} on {name} is margined share by share. {faults}",
                account=number,
                name=name,
                faults=joined(weighed.faults[:_MOST_SENTENCES]),
            )
            found.remarks.append(
                Detection(
                    UNQUALIFIED_BASKET,
                    message,
                    key=name,
                    article=indices.rulebook.parameters["large_index_members"].article,
                )
            )
        else:
            found.positions.append(Position(weighed.basket, weighed.multiples))
            for held in [held for held in holdings if held.basket == index_id]:
                del holdings[held]
    return found


def failed_indices(underlyings: Iterable[Underlying], indices: Indices) -> Iterator[Message]:
    """Yield a message for each index behind these underlyings that fails the tests of article 9001.

    The rules for index products do not cover such an index.
    """
    followed = {each.symbol if each.asset_class is AssetClass.INDEX else each.index for each in underlyings}
    for name in sorted(followed - {""}):
        # A firm's own units may follow an index that is not on record.
        if name in indices.market.ids and (faults := indices.faults(indices.market.ids[name])):
            yield Message(
                "{name} is not an index under article {article}. {faults}",
                name=name,
                article=indices.rulebook.cite("9001"),
                faults=joined(faults),
            )


def sponsored_shorts(account: Account) -> Iterator[Detection]:
    if shorts := sponsored_short_positions(account):
        names = [Message("It is short {name}.", name=name_of(position.instrument)) for position in shorts]
        message = Message(
            "Account {account} is a client's, so it may not write sponsored options. {shorts}",
            account=account.name,
            shorts=joined(names[:_MOST_SENTENCES]),
        )
        yield Detection(SHORT_SPONSORED_OPTION, message, article="11202 d)")
