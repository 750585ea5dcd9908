"""Strikes, prices and rates that cannot be right. Files, forms and runs all ask here. Usable without Django.

Amounts are in dollars a unit, never cents. Each function returns the fault, or None.
"""

from decimal import Decimal

from tabular.wording import Message


def is_near(price: Decimal, spot: Decimal) -> bool:
    return spot / 10 <= price <= spot * 10


def currency_strike_fault(strike: Decimal, spot: Decimal) -> Message | None:
    if strike < spot / 10:
        return Message(
            "The strike is under a tenth of the spot rate. A currency strike is in cents (120.50), "
            "and the underlying price in dollars (1.2050)."
        )
    if strike > spot * 10:
        return Message("The strike is over ten times the spot rate. It is in cents per unit (120.50).")
    return None


def thousandths_fault(strike: Decimal, spot: Decimal) -> Message | None:
    """Return a fault if a strike seems written in thousandths, as 52000 for 52.

    A share that has collapsed may have far strikes, but none of hundreds of dollars.
    """
    if strike >= 500 and 200 * spot <= strike <= 5000 * spot:
        return Message("The strike is hundreds of times the underlying's price. Write 52, not 52000.")
    return None


def exchange_rate_fault(rate: Decimal, spot: Decimal) -> Message | None:
    if is_near(rate, spot):
        return None
    return Message(
        "This is under a tenth of the spot rate, or over ten times it. "
        "Forwards and futures are priced in dollars per unit (1.2050), not cents."
    )


def futures_price_fault(price: Decimal, spot: Decimal) -> Message | None:
    if is_near(price, spot):
        return None
    return Message(
        "This is under a tenth of the underlying's close, or over ten times it. Use the same unit as the close."
    )


def premium_fault(
    kind: str, price: Decimal, strike: Decimal | None, unit: Decimal | int, spot: Decimal | None
) -> Message | None:
    """Return a fault if an option's or a warrant's price is impossible.

    `kind` is call, put or warrant. A warrant's price is for all the `unit` shares that it buys.
    """
    if price < 0:
        return Message("Only futures can have a negative price.")
    if kind == "put" and strike is not None and price > strike:
        return Message("A put cannot be worth more than its strike.")
    if spot is not None and kind == "call" and price > spot:
        return Message("A call cannot be worth more than its underlying.")
    if spot is not None and kind == "warrant" and price > spot * unit:
        return Message("A warrant cannot be worth more than the shares that it buys.")
    return None
