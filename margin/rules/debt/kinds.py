"""The kinds of debt that sections 5611 to 5631 name, and the conditions of their offsets."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from enum import Enum, auto
from functools import cache, lru_cache

from margin.rules.contract import Contract
from margin.rules.debt.tables import DEBT, PAR, Category, category, debt_rate, issuer_type, maturity_band
from margin.rules.debt.terms import UNITED_KINGDOM, UNITED_STATES, WORLD_BANK, DebtForm, IssuerType
from margin.rules.instruments import AssetClass, Exchange, Future, FutureOption, Holding, Underlying
from margin.rules.masks import Legs, Test, alike, all_of, every_leg, some_leg
from margin.rules.rule import Condition, Mask, Setting
from rates.securities.ratings import Grade
from tabular.wording import N_, Message

_BAND_EDGES = tuple(f"bond_band_{band}_years" for band in (1, 2, 3, 4))
_NO_BAND = 0
_QUARTERS = 4


class Kind(Enum):
    CANADA = auto()
    UNITED_STATES = auto()
    OTHER_NATIONAL = auto()  # the rest of category (i)
    PROVINCE = auto()
    WORLD_BANK = auto()
    MUNICIPAL = auto()  # Canadian
    HIGH_MUNICIPAL = auto()  # Canadian, and rated A or higher
    CORPORATE = auto()  # not convertible, and rated A or higher
    ACCEPTANCE = auto()  # rated A or higher
    CANADA_STRIP = auto()
    FOREIGN_STRIP = auto()
    PROVINCE_STRIP = auto()
    CORPORATE_STRIP = auto()
    CANADA_MORTGAGES = auto()
    BOND_FUTURES = auto()
    ACCEPTANCE_FUTURES = auto()


_STRIPS = {
    Kind.CANADA: Kind.CANADA_STRIP,
    Kind.UNITED_STATES: Kind.FOREIGN_STRIP,
    Kind.OTHER_NATIONAL: Kind.FOREIGN_STRIP,
    Kind.PROVINCE: Kind.PROVINCE_STRIP,
    Kind.CORPORATE: Kind.CORPORATE_STRIP,
}


def is_debt(underlying: Underlying) -> bool:
    """Tell whether positions on it may enter an offset of debt. Section 5130 names the acceptance futures BAX."""
    asset_class = underlying.asset_class
    return asset_class in DEBT or (asset_class is AssetClass.INTEREST_RATE and underlying.symbol == "BAX")


def futures_market_value(future: Future, price: Decimal) -> Decimal:
    """Return the value of what one contract stands for. BAX is quoted at 100 less a yearly rate, and runs a quarter."""
    if future.underlying.asset_class is AssetClass.INTEREST_RATE:
        return future.unit * (_QUARTERS * PAR - (PAR - price))
    return future.unit * price


def kind_of(contract: Contract) -> Kind | None:
    held, underlying = contract.instrument, contract.underlying
    if contract.matched_value <= 0:
        return None
    if not isinstance(held, Future):
        return _kind_of_security(underlying)
    if held.exchange is not Exchange.BOURSE or underlying.currency:
        return None
    if underlying.asset_class is AssetClass.INTEREST_RATE:
        return Kind.ACCEPTANCE_FUTURES
    # The Bourse lists bond futures on no other issuer.
    is_canadas = underlying.asset_class is AssetClass.BOND and underlying.debt.issuer_type in (None, IssuerType.CANADA)
    return Kind.BOND_FUTURES if is_canadas else None


@lru_cache(maxsize=4096)
def _kind_of_security(bond: Underlying) -> Kind | None:
    terms, plain = bond.debt, _kind_of_issuer(bond)
    if plain is None or terms.in_default or terms.form is DebtForm.CONVERTIBLE:
        return None
    if terms.strip:
        return _STRIPS.get(plain)
    if terms.form is DebtForm.MORTGAGE_BACKED:
        return Kind.CANADA_MORTGAGES if plain is Kind.CANADA else None
    if terms.form is DebtForm.ACCEPTANCE and terms.is_commercial:
        return Kind.ACCEPTANCE if terms.issuer_type is IssuerType.BANK else None
    return plain


def _kind_of_issuer(bond: Underlying) -> Kind | None:
    terms = bond.debt
    match issuer_type(bond), category(terms):
        case IssuerType.CANADA, _:
            return Kind.CANADA
        case IssuerType.SOVEREIGN, Category.NATIONAL:
            return Kind.UNITED_STATES if terms.issuer_key == UNITED_STATES else Kind.OTHER_NATIONAL
        case _, Category.PROVINCIAL:
            return Kind.WORLD_BANK if terms.issuer_key == WORLD_BANK else Kind.PROVINCE
        case _, Category.MUNICIPAL if terms.issuer_key != UNITED_KINGDOM:
            return Kind.HIGH_MUNICIPAL if terms.rated_at_least(Grade.A) else Kind.MUNICIPAL
    return Kind.CORPORATE if terms.is_commercial and terms.rated_at_least(Grade.A) else None


@cache
def _among(kinds: frozenset[Kind]) -> Test:
    return lambda contract, _: kind_of(contract) in kinds


def pairs(text: str, *allowed: tuple[Iterable[Kind], Iterable[Kind]], in_order: bool = False) -> Condition:
    """Return the condition that the two legs are one of these pairs, in either order unless `in_order`."""
    tests = [(_among(frozenset(first)), _among(frozenset(second))) for first, second in allowed]
    tests += [] if in_order else [(second, first) for first, second in tests]

    def holds(legs: Legs) -> Mask:
        return ~all_of(legs, (~(legs[0].each(first) & legs[1].each(second)) for first, second in tests))

    return Condition(text, holds)


def _band(contract: Contract, setting: Setting) -> int:
    bond = contract.underlying
    if bond.asset_class is AssetClass.INTEREST_RATE:
        return 1
    if bond.maturity is None:
        return _NO_BAND
    return maturity_band(bond.maturity, setting, commercial=bond.debt.is_commercial)


def _one_band(legs: Legs) -> Mask:
    return all_of(legs, [alike(legs, legs, _band), legs[0].each(_band) != _NO_BAND])


def _currency(contract: Contract, _: Setting) -> str:
    return contract.underlying.currency.symbol if contract.underlying.currency else ""


def _issuer(contract: Contract, _: Setting) -> str:
    """Return a key for the issuer. The provinces count as one, and an issuer with no name is like no other."""
    bond = contract.underlying
    if (issuer := issuer_type(bond)) in (IssuerType.CANADA, IssuerType.PROVINCE):
        return f"type {issuer}"
    return f"name {bond.debt.issuer_key}" if bond.debt.issuer_key else f"symbol {bond.symbol}"


def _may_be_prepaid_at_a_loss(contract: Contract, _: Setting) -> bool:
    return kind_of(contract) is Kind.CANADA_MORTGAGES and (contract.underlying.price or 0) >= PAR


ONE_CURRENCY = Condition(N_("The legs are in one currency."), lambda legs: alike(legs, legs, _currency))
ONE_ISSUER = Condition(
    N_("They have one issuer. All the provinces count as one."), lambda legs: alike(legs, legs, _issuer)
)
ONE_BAND = Condition(N_("They are in one maturity band."), _one_band, _BAND_EDGES)
OTHER_BANDS = Condition(N_("They are not known to be in one maturity band."), lambda legs: ~_one_band(legs))
DATED = every_leg(N_("Each maturity is known."), lambda *given: _band(*given) != _NO_BAND, *_BAND_EDGES)
FIRST_BAND = every_leg(N_("They mature in less than a year."), lambda *given: _band(*given) == 1)
LATER_BAND = every_leg(N_("They mature in a year or more."), lambda *given: _band(*given) > 1)
AT_A_PREMIUM = some_leg(
    N_("The mortgage-backed security is at par or above. Its mortgages are taken to be open to prepayment."),
    _may_be_prepaid_at_a_loss,
)
AT_A_DISCOUNT = every_leg(
    N_("The mortgage-backed security is below par."), lambda *given: not _may_be_prepaid_at_a_loss(*given)
)
HOLDS_A_CANADA = some_leg(N_("The security is Canada's debt."), _among(frozenset([Kind.CANADA])))
NOT_GROSS_MARGINED = every_leg(
    N_("A client's futures are excluded from gross customer margining."),
    lambda contract, _: not contract.gross_margined,
)


def debt_notes(contracts: Sequence[Contract], setting: Setting) -> Iterator[Message]:
    """Yield what one account's rates of debt assume, and which missing fact keeps an offset from being used."""
    debt = [contract for contract in contracts if is_debt(contract.underlying)]
    held = [contract for contract in debt if isinstance(contract.instrument, Holding)]
    futures = [contract for contract in debt if isinstance(contract.instrument, Future)]
    held_sides, futures_sides = ({contract.role.is_short for contract in each} for each in (held, futures))
    for contract in debt:
        bond = contract.underlying
        if bond.asset_class in DEBT and not isinstance(contract.instrument, Future | FutureOption):
            yield from (Message(note, name=bond.symbol) for note in debt_rate(bond, setting).notes)
    for contract in held:
        if (not contract.role.is_short) in held_sides | futures_sides and (fact := _missing_fact(contract.underlying)):
            yield Message(
                "{name} has no {fact}, so some offsets are not used.", name=contract.underlying.symbol, fact=fact
            )
    for contract in futures:
        if (not contract.role.is_short) in held_sides and kind_of(contract):
            name = contract.underlying.symbol
            if contract.gross_margined:
                yield Message(
                    "{name} futures offset a client's debt only if they are excluded from gross customer margining.",
                    name=name,
                )
            elif _band(contract, setting) == _NO_BAND:
                yield Message(
                    "The bond behind {name} futures has no maturity, so some offsets are not used.", name=name
                )


def _missing_fact(bond: Underlying) -> Message | None:
    terms = bond.debt
    if issuer_type(bond) is None:
        return Message("type of issuer")
    if bond.maturity is None:
        return Message("maturity")
    if not terms.rating and (terms.is_commercial or terms.issuer_type is IssuerType.MUNICIPALITY):
        return Message("credit rating")
    needs_a_name = terms.is_commercial or terms.issuer_type is IssuerType.SOVEREIGN
    return Message("issuer's name") if needs_a_name and not terms.issuer and _kind_of_security(bond) else None
