"""The 19 currencies of annex 3 of the 2005 circular on currency options. Usable without Django."""

from dataclasses import dataclass

from tabular.wording import N_


@dataclass(frozen=True, slots=True)
class ListedCurrency:
    name: str
    group: int


# The annex prints each currency's rate, from which its group follows; the US dollar's 2.90 % is a surcharged 1 %.
CURRENCIES = {
    "ARS": ListedCurrency(N_("Argentine peso"), 4),
    "AUD": ListedCurrency(N_("Australian dollar"), 2),
    "CHF": ListedCurrency(N_("Swiss franc"), 2),
    "CZK": ListedCurrency(N_("Czech koruna"), 3),
    "DKK": ListedCurrency(N_("Danish krone"), 3),
    "EUR": ListedCurrency(N_("Euro"), 2),
    "GBP": ListedCurrency(N_("Pound sterling"), 2),
    "HKD": ListedCurrency(N_("Hong Kong dollar"), 3),
    "HUF": ListedCurrency(N_("Hungarian forint"), 3),
    "JPY": ListedCurrency(N_("Japanese yen"), 2),
    "MXN": ListedCurrency(N_("Mexican peso"), 2),
    "MYR": ListedCurrency(N_("Malaysian ringgit"), 3),
    "NOK": ListedCurrency(N_("Norwegian krone"), 3),
    "NZD": ListedCurrency(N_("New Zealand dollar"), 3),
    "PLN": ListedCurrency(N_("Polish zloty"), 3),
    "SAR": ListedCurrency(N_("Saudi riyal"), 3),
    "SEK": ListedCurrency(N_("Swedish krona"), 3),
    "SGD": ListedCurrency(N_("Singapore dollar"), 3),
    "USD": ListedCurrency(N_("US dollar"), 1),
}
