"""Special requirements that the Bourse imposes on a series, a class or an account: articles 9601 e) and 9651 e)."""

from collections.abc import Iterator
from decimal import Decimal, localcontext

from margin.rules.account import Account, AccountType, Position, ProductTerms, Side, SpecialRequirement
from margin.rules.entry import Entry
from margin.rules.gaps import no_price
from margin.rules.instruments import AssetClass, FutureOption, Option
from margin.rules.normal_rates import exchange_rate
from margin.rules.parameters import Term, Unit
from margin.rules.results import EXACT, ZERO, Line
from margin.rules.storage import instrument_to_json
from tabular.wording import N_

_RULE = "special_requirement"
_FORMULA = "{special_contracts} × {special_per_contract} + {special_rate} × {underlying_value} + {special_amount}"
_ARTICLES = {AccountType.CLIENT: "9601 e)", AccountType.FIRM: "9651 e)"}

TERMS = {
    "special_contracts": Term(N_("Contracts concerned"), Unit.NUMBER),
    "special_per_contract": Term(N_("Amount imposed on each contract")),
    "special_rate": Term(N_("Rate imposed on the underlying"), Unit.RATE),
    "special_amount": Term(N_("Amount imposed on the account")),
}
ENTRIES = tuple(
    Entry(
        _RULE,
        article,
        N_("Special requirement imposed by the Bourse"),
        _FORMULA,
        N_(
            "It is added to the ordinary requirement, on the net position in each series that it names, whether or "
            "not that position is paired or covered. The desk applies it to options of every class."
        ),
        account_types=(account_type,),
        classes=tuple(AssetClass),
    )
    for account_type, article in _ARTICLES.items()
)


def special_lines(account: Account) -> list[Line]:
    """One exact line for each special requirement that the account's options fall under."""
    with localcontext(EXACT):
        options = list(_net_options(account)) if account.special_requirements else []
        return [
            _line(special, concerned, _ARTICLES[account.account_type])
            for special in account.special_requirements
            if (
                concerned := [
                    (option, quantity) for option, quantity in options if _concerns(special, option, quantity)
                ]
            )
        ]


def _net_options(account: Account) -> Iterator[tuple[Option | FutureOption, Decimal]]:
    net: dict[Option | FutureOption, Decimal] = {}
    for position in account.positions:
        if isinstance(position.instrument, Option | FutureOption):
            net[position.instrument] = net.get(position.instrument, ZERO) + position.quantity
    for option in sorted(net, key=lambda option: str(instrument_to_json(option))):
        if net[option]:
            yield option, net[option]


def _concerns(special: SpecialRequirement, option: Option | FutureOption, quantity: Decimal) -> bool:
    return (
        special.underlying in ("", option.underlying.symbol)
        and special.right in (None, option.right)
        and special.strike in (None, option.strike)
        and special.expiry in (None, option.expiry)
        and (special.product is None or special.product == ProductTerms.of(option))
        and special.side in (None, Side.SHORT if quantity < 0 else Side.LONG)
    )


def _line(special: SpecialRequirement, options: list[tuple[Option | FutureOption, Decimal]], article: str) -> Line:
    contracts = sum((abs(quantity) for _, quantity in options), ZERO)
    value = sum((abs(quantity) * _underlying_value(option) for option, quantity in options if special.rate), ZERO)
    amount = contracts * special.per_contract + special.rate * value + special.amount
    return Line(
        article=article,
        rule=_RULE,
        quantity=contracts,
        stated=amount,
        requirement=amount,
        legs=tuple(Position(option, quantity) for option, quantity in options),
        formula=_FORMULA,
        terms={
            "special_contracts": contracts,
            "special_per_contract": special.per_contract,
            "special_rate": special.rate,
            "underlying_value": value,
            "special_amount": special.amount,
        },
        reference=special.reference,
    )


def _underlying_value(option: Option | FutureOption) -> Decimal:
    price = option.future.price if isinstance(option, FutureOption) else option.underlying.price
    if price is None:
        raise no_price(option.underlying.symbol)
    return abs(price) * option.unit * exchange_rate(option.underlying)
