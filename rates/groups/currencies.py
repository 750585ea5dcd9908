"""The 19 currencies of annex 3 of the 2005 circular on currency options. Usable without Django."""

# The annex prints each currency's rate, from which its group follows; the US dollar's 2.90 % is a surcharged 1 %.
_MEMBERS = {
    1: ["USD"],
    2: ["AUD", "CHF", "EUR", "GBP", "JPY", "MXN"],
    3: ["CZK", "DKK", "HKD", "HUF", "MYR", "NOK", "NZD", "PLN", "SAR", "SEK", "SGD"],
    4: ["ARS"],
}
GROUPS = {code: group for group, codes in _MEMBERS.items() for code in codes}
