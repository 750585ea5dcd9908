"""Columns that several kinds share."""

from tabular.columns import Column, Date, Text
from tabular.wording import N_

ACCOUNT_HEADERS = (
    *("account", "account number", "account no", "account id", "acct", "acct no"),
    *("compte", "numéro de compte", "no de compte", "n° de compte"),
)
DATE_HEADERS = ("business day", "business date", "as of", "as of date", "jour", "jour ouvrable", "en date du")
UNDERLYING_HEADERS = ("underlying symbol", "ticker", "currency", "valeur sous-jacente", "bien sous-jacent", "devise")

ACCOUNT = Column("account", Text(40), en=("Account", *ACCOUNT_HEADERS), fr=("Compte",), required=True)
DATE = Column("date", Date(), en=("Date", *DATE_HEADERS), fr=("Date",), help=N_("Unless you give it with the file."))
