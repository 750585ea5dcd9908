"""The columns of a portfolio file. Only `account` must be there; each kind of row asks for what it needs."""

from enum import StrEnum

from margin.rules.account import AccountType, Counterparty, Cover
from margin.rules.instruments import AssetClass, Clearing, Exchange, Style
from tabular.columns import Choice, Column, Date, Number, PerCent, Text, WholeNumber, YesNo
from tabular.sides import QUANTITY_COLUMNS
from tabular.symbols import SYMBOL_COLUMN


class Kind(StrEnum):
    CALL = "call"
    PUT = "put"
    ASSET = "asset"
    CASH = "cash"
    FUTURE = "future"
    FORWARD = "forward"
    WARRANT = "warrant"
    FUTURE_CALL = "future_call"
    FUTURE_PUT = "future_put"
    COMMITMENT = "commitment"
    MEMBER = "member"  # not a position: one share of a basket
    SPECIAL = "special"  # not a position: a special requirement on a class or an account


_KINDS = Choice(
    {
        Kind.CALL: ("c", "calls", "call option", "option d'achat", "options d'achat", "achat"),
        Kind.PUT: ("p", "puts", "put option", "option de vente", "options de vente", "vente"),
        Kind.ASSET: ("stock", "share", "shares", "basket", "underlying", "spot", "actif", "actions", "panier", "titre"),
        Kind.CASH: ("encaisse", "espèces", "liquidités", "solde"),
        Kind.FUTURE: ("futures", "contrat à terme"),
        Kind.FORWARD: ("contrat à terme de gré à gré", "contrat de change à terme"),
        Kind.WARRANT: ("bon de souscription",),
        Kind.FUTURE_CALL: ("futures call", "option d'achat sur contrat à terme"),
        Kind.FUTURE_PUT: ("futures put", "option de vente sur contrat à terme"),
        Kind.COMMITMENT: ("underwriting", "engagement", "prise ferme"),
        Kind.MEMBER: ("constituent", "composante"),
        Kind.SPECIAL: ("special requirement", "exigence particulière"),
    }
)
_CLASSES = Choice(
    {
        AssetClass.CURRENCY: ("fx", "devise", "devises"),
        AssetClass.EQUITY: ("stock", "share", "shares", "action", "actions"),
        AssetClass.INDEX: ("indice",),
        AssetClass.INDEX_UNIT: ("etf", "part indicielle", "part liée à un indice", "fnb"),
        AssetClass.BOND: ("obligation", "obligations"),
        AssetClass.TREASURY_BILL: ("t-bill", "bill", "bon du Trésor"),
        AssetClass.INTEREST_RATE: ("taux d'intérêt",),
    }
)
_ACCOUNT_TYPES = Choice(
    {
        AccountType.CLIENT: ("customer", "margin", "client margin", "marge"),
        AccountType.FIRM: (
            *("inventory", "market maker", "sponsor", "house"),
            *("firme", "participant agréé", "inventaire", "mainteneur de marché", "commanditaire"),
        ),
    }
)
_COUNTERPARTIES = Choice(
    {
        Counterparty.ACCEPTABLE_INSTITUTION: ("institution agréée",),
        Counterparty.ACCEPTABLE_COUNTERPARTY: ("contrepartie agréée",),
        Counterparty.REGULATED_ENTITY: ("entité réglementée",),
        Counterparty.OTHER: ("autre", "unknown", "inconnu"),
    }
)
_COVERS = Choice(
    {
        Cover.ESCROW: ("escrow receipt", "récépissé d'entiercement", "récépissé", "entiercement"),
        Cover.GUARANTEE: ("letter of guarantee", "lettre de garantie", "garantie"),
    }
)
_CLEARING = Choice(
    {Clearing.CDCC: (), Clearing.OCC: (), Clearing.OVER_THE_COUNTER: ("over the counter", "hors bourse")}
)
_EXCHANGES = Choice(
    {
        Exchange.BOURSE: ("Bourse de Montréal", "MX"),
        Exchange.CME: ("Chicago Mercantile Exchange",),
        Exchange.PBOT: ("Philadelphia Board of Trade",),
        Exchange.RECOGNIZED: ("reconnue",),
        Exchange.UNRECOGNIZED: ("non reconnue",),
    }
)
_STYLES = Choice({Style.AMERICAN: ("américain", "américaine"), Style.EUROPEAN: ("européen", "européenne")})
_RATE = PerCent(minimum=0, maximum=100)
_AMOUNT = Number(minimum=0)
_SYMBOL = Text(max_length=40, upper=True)

#: What is said of the account. Any of its rows may say it.
ACCOUNT_COLUMNS = (
    Column("account_type", _ACCOUNT_TYPES, en=("Account type",), fr=("Type de compte",)),
    Column("counterparty", _COUNTERPARTIES, en=("Counterparty", "counterparty type"), fr=("Contrepartie",)),
    Column("hedger", YesNo(), fr=("Contrepartiste",)),
    Column("alternative_method", YesNo(), fr=("Méthode alternative",)),
    Column("exclude_non_allowable", YesNo(), fr=("Exclure les actifs non admissibles",)),
    Column("base_currency", _SYMBOL, fr=("Devise de base",)),
)

#: What is said of the underlying. Any of an account's rows on it may say it.
UNDERLYING_COLUMNS = (
    Column(
        "underlying_price",
        Number(),
        en=("Underlying price", "spot", "spot rate", "spot price", "underlying close"),
        fr=("Prix du sous-jacent", "cours du sous-jacent", "cours au comptant", "taux au comptant"),
    ),
    Column("margin_rate", _RATE, en=("Margin rate", "normal rate"), fr=("Taux de marge",)),
    Column("group", WholeNumber(minimum=1, maximum=4), en=("Group", "currency group"), fr=("Groupe",)),
    Column("listed_future", YesNo(), fr=("Contrat à terme inscrit",)),
    Column("reduced_margin", YesNo(), fr=("Marge réduite",)),
    Column("bid_price", Number(positive=True), en=("Take-over bid price",), fr=("Prix de l'offre d'achat",)),
    Column("bid_share", _RATE, en=("Take-over bid share",), fr=("Proportion visée par l'offre",)),
    Column("sector", YesNo(), en=("Sector index",), fr=("Indice sectoriel", "sectoriel")),
    Column("index", _SYMBOL, fr=("Indice",)),
    Column("units_per_index", Number(positive=True), fr=("Parts par indice",)),
    Column("tracking_rate", _RATE, en=("Tracking-error rate",), fr=("Taux d'erreur de suivi",)),
    Column("bond_maturity", Date(), fr=("Échéance de l'obligation",)),
)

#: What is said of the instrument.
INSTRUMENT_COLUMNS = (
    Column("kind", _KINDS, en=("Kind", "type", "call/put", "put/call", "C/P", "option type"), fr=("Genre", "nature")),
    Column("class", _CLASSES, en=("Class", "asset class"), fr=("Catégorie", "classe")),
    Column("underlying", _SYMBOL, en=("Underlying", "ticker", "root"), fr=("Sous-jacent", "valeur sous-jacente")),
    SYMBOL_COLUMN,
    Column(
        "strike", Number(), en=("Strike", "strike price", "exercise price"), fr=("Prix de levée", "prix d'exercice")
    ),
    Column(
        "expiry",
        Date(),
        en=("Expiry", "expiry date", "expiration", "expiration date", "maturity", "maturity date"),
        fr=("Échéance", "date d'échéance"),
    ),
    Column(
        "price",
        Number(),
        en=("Price", "premium", "option price", "settlement price", "market price"),
        fr=("Prix", "prime", "cours", "prix de règlement", "prix de l'option"),
    ),
    Column(
        "unit",
        Number(positive=True),
        en=("Unit", "multiplier", "contract size", "trading unit"),
        fr=("Unité", "quotité", "quotité de négociation", "unité de négociation", "multiplicateur"),
    ),
    Column("clearing", _CLEARING, en=("Clearing", "clearing house"), fr=("Compensation", "chambre de compensation")),
    Column("style", _STYLES, en=("Style", "exercise style"), fr=("Style de levée",)),
    Column("sponsored", YesNo(), fr=("Commanditée",)),
    Column("cash_settled", YesNo(), fr=("Règlement en espèces",)),
    Column("volatility", PerCent(positive=True, maximum=1000), fr=("Volatilité",)),
    Column("non_allowable", YesNo(), fr=("Non admissible",)),
    Column("currency", _SYMBOL, en=("Currency", "priced in", "contra currency"), fr=("Devise", "monnaie")),
    Column("currency_price", Number(positive=True), en=("Exchange rate",), fr=("Taux de change",)),
    Column("currency_margin_rate", _RATE, fr=("Taux de marge de la devise",)),
    Column("warrant_margin_rate", _RATE, fr=("Taux de marge du bon de souscription",)),
    Column("exchange_margin", _AMOUNT, en=("Speculator margin",), fr=("Marge du spéculateur",)),
    Column("hedger_margin", _AMOUNT, fr=("Marge du contrepartiste",)),
    Column("spread_margin", _AMOUNT, fr=("Marge sur position mixte",)),
    Column("futures_exchange", _EXCHANGES, fr=("Bourse du contrat à terme",)),
    Column("future_expiry", Date(), fr=("Échéance du contrat à terme",)),
    Column("index_weight", _RATE, fr=("Pondération dans l'indice",)),
    Column("basket_weight", _RATE, fr=("Pondération dans le panier",)),
    Column("special_per_contract", _AMOUNT, fr=("Exigence particulière par contrat",)),
    Column("special_rate", _RATE, fr=("Taux de l'exigence particulière",)),
    Column("special_amount", _AMOUNT, fr=("Montant de l'exigence particulière",)),
)

COLUMNS = (
    Column(
        "account",
        en=("Account", "account number", "account no", "account id", "acct"),
        fr=("Compte", "numéro de compte", "no de compte"),
        required=True,
    ),
    *ACCOUNT_COLUMNS,
    *INSTRUMENT_COLUMNS,
    *UNDERLYING_COLUMNS,
    *QUANTITY_COLUMNS,
    Column("cover", _COVERS, fr=("Couverture",)),
    Column("holder", en=("Holder", "owner"), fr=("Détenteur", "titulaire")),
    Column("limit", WholeNumber(positive=True), en=("Limit", "position limit"), fr=("Limite", "limite de position")),
    Column("six_month_volume", WholeNumber(minimum=0), fr=("Volume sur six mois",)),
    Column("shares_outstanding", WholeNumber(minimum=0), fr=("Actions en circulation",)),
)
