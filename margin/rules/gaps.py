"""Why an account can be incomplete."""

from margin.rules.results import IncompleteError
from tabular.wording import N_, Message

NO_RATE = N_("There is no margin rate for {name}.")


def no_price(name: str | Message) -> IncompleteError:
    return IncompleteError(Message("There is no price for {name}.", name=name))


def no_rate(name: str) -> IncompleteError:
    return IncompleteError(Message(NO_RATE, name=name))
