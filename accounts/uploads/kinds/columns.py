"""Columns that several kinds share."""

from tabular.columns import Choice, Column, Date, Number, Text, WholeNumber
from tabular.symbols import SYMBOL_COLUMN
from tabular.wording import N_

ACCOUNT_HEADERS = (
    *("account", "account number", "account no", "account id", "acct", "acct no"),
    *("compte", "numéro de compte", "no de compte", "n° de compte"),
)
DATE_HEADERS = ("business day", "business date", "as of", "as of date", "jour", "jour ouvrable", "en date du")
UNDERLYING_HEADERS = ("underlying symbol", "ticker", "currency", "valeur sous-jacente", "bien sous-jacent", "devise")

ACCOUNT = Column("account", Text(40), en=("Account", *ACCOUNT_HEADERS), fr=("Compte",), required=True)
DATE = Column("date", Date(), en=("Date", *DATE_HEADERS), fr=("Date",), help=N_("Unless you give it with the file."))

KIND = Column(
    "kind",
    Choice(
        {
            "call": ("c", "calls", "call option", "achat"),
            "put": ("p", "puts", "put option", "vente"),
            "future": ("futures", "futures contract"),
            "future_call": ("futures call",),
            "future_put": ("futures put",),
            "warrant": (),
            "asset": ("underlying", "spot", "stock", "share", "shares", "sous-jacent", "action", "actions", "titre"),
            "forward": ("fwd", "contrat à livrer", "contrat de change à terme"),
            "commitment": ("underwriting", "prise ferme"),
            "cash": ("espèces", "liquidités", "solde"),
        },
        french={
            "call": "option d’achat",
            "put": "option de vente",
            "future": "contrat à terme",
            "future_call": "option d’achat sur contrat à terme",
            "future_put": "option de vente sur contrat à terme",
            "warrant": "bon de souscription",
            "asset": "actif",
            "forward": "contrat à terme de gré à gré",
            "commitment": "engagement",
            "cash": "encaisse",
        },
    ),
    en=("Kind", "type", "call/put", "put/call", "C/P", "P/C", "option type", "instrument type", "right"),
    fr=("Genre", "nature", "type d'option", "type d'instrument"),
)
PRODUCT = Column(
    "product",
    Text(24, upper=True),
    en=("Product", "root", "class symbol"),
    fr=("Produit",),
    help=N_("Such as USX. The underlying will do if it has only one product."),
)
UNDERLYING = Column("underlying", Text(24, upper=True), en=("Underlying", *UNDERLYING_HEADERS), fr=("Sous-jacent",))
EXPIRY = Column(
    "expiry",
    Date(),
    en=("Expiry", "expiry date", "expiration", "expiration date", "maturity", "maturity date"),
    fr=("Échéance", "date d'échéance", "date d'expiration"),
    help=N_("A contract's expiry, or the maturity of a sum of foreign currency."),
)
STRIKE = Column(
    "strike",
    Number(positive=True, maximum=99_999_999, places=4),
    en=("Strike", "strike price", "exercise price"),
    fr=("Prix de levée", "prix d'exercice", "levée"),
    help=N_("For a currency, Canadian cents per unit (120.50). Otherwise dollars or points."),
)
FUTURE_EXPIRY = Column(
    "future_expiry",
    Date(),
    en=("Futures expiry",),
    fr=("Échéance du contrat à terme",),
    help=N_("For an option on futures, unless it is on the first month that expires with it or after it."),
)
UNIT = Column(
    "unit",
    WholeNumber(positive=True),
    en=("Unit", "trading unit", "contract size", "multiplier"),
    fr=("Unité", "unité de négociation", "quotité", "multiplicateur"),
    help=N_("If given, it must be the product's."),
)
PRICE = Column(
    "price",
    Number(minimum=-99_999_999, maximum=99_999_999, places=6),
    en=("Price", "premium", "option price", "close", "closing price", "settlement price", "market price", "value"),
    fr=("Prix", "prime", "cours", "cours de clôture", "prix de règlement"),
)
UNDERLYING_PRICE = Column(
    "underlying_price",
    Number(positive=True),
    en=("Underlying price", "spot", "spot rate", "spot price"),
    fr=("Cours du sous-jacent", "prix du sous-jacent", "cours au comptant"),
)

# A series is named by its symbol, or by its terms.
SERIES_TERMS = (KIND, PRODUCT, EXPIRY, STRIKE)
INSTRUMENT = (SYMBOL_COLUMN, KIND, PRODUCT, UNDERLYING, EXPIRY, STRIKE, UNIT, FUTURE_EXPIRY)
