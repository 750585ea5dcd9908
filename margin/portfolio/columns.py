"""The columns of a portfolio file, for the commands and the desk alike. Each kind of row asks for what it needs."""

from margin.portfolio.words import CLASSES, KINDS, SECURITY_TYPES, AccountTypes, Currency
from margin.portfolio.words import Kind as Kind
from margin.rules.account import Counterparty, Cover
from margin.rules.instruments import Clearing, Exchange, Style
from tabular.columns import Choice, Column, Date, Number, PerCent, Text, WholeNumber, YesNo
from tabular.sides import QUANTITY_COLUMNS
from tabular.symbols import SYMBOL_COLUMN
from tabular.wording import N_

_COUNTERPARTIES = Choice(
    {
        Counterparty.ACCEPTABLE_INSTITUTION: ("institution agréée",),
        Counterparty.ACCEPTABLE_COUNTERPARTY: ("contrepartie agréée",),
        Counterparty.REGULATED_ENTITY: ("entité réglementée",),
        Counterparty.OTHER: ("autre", "unknown", "inconnu", "other counterparty"),
    }
)
_COVERS = Choice(
    {
        Cover.ESCROW: ("escrow receipt", "récépissé d'entiercement", "récépissé", "entiercement"),
        Cover.GUARANTEE: ("letter of guarantee", "lettre de garantie", "garantie"),
    }
)
_CLEARING = Choice(
    {
        Clearing.CDCC: ("CCCPD",),
        Clearing.OCC: (),
        Clearing.OVER_THE_COUNTER: ("over the counter", "hors bourse", "de gré à gré"),
    }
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
_ISSUERS = Choice(
    {
        "canada": ("Government of Canada", "federal", "gouvernement du Canada", "fédéral"),
        "sovereign": (),
        "province": ("provincial",),
        "municipality": ("municipal",),
        "other_public": (),
        "bank": (),
        "corporate": ("corporation", "company", "entreprise"),
    },
    french={
        "sovereign": "État étranger",
        "municipality": "municipalité",
        "other_public": "autre organisme public",
        "bank": "banque",
        "corporate": "société",
    },
)
_DEBT_FORMS = Choice(
    {
        "plain": ("fixed", "fixed rate"),
        "floating": ("floating rate", "FRN"),
        "mortgage_backed": ("MBS",),
        "convertible": (),
        "acceptance": ("bankers' acceptance",),
        "income": (),
        "income_paying": (),
        "in_default": ("defaulted",),
    },
    french={
        "plain": "ordinaire",
        "floating": "taux variable",
        "mortgage_backed": "titre hypothécaire",
        "acceptance": "acceptation bancaire",
        "income": "à intérêt conditionnel",
        "income_paying": "à intérêt conditionnel versé",
        "in_default": "en défaut",
    },
)
_ELIGIBILITY = Choice(
    {
        "listed": (),
        "foreign_index": (),
        "guaranteed": ("government guaranteed",),
        "floating_preferred": ("floating rate preferred",),
        "convertible": ("exchangeable",),
        "control_block": (),
        "mutual_fund": (),
        "money_market_fund": (),
        "none": ("ineligible", "inadmissible"),
        "other": ("instalment receipt", "installment receipt", "structured product", "precious metal"),
    },
    french={
        "listed": "coté",
        "foreign_index": "indice étranger",
        "guaranteed": "garanti",
        "floating_preferred": "privilégiée à taux variable",
        "control_block": "bloc de contrôle",
        "mutual_fund": "fonds commun de placement",
        "money_market_fund": "fonds du marché monétaire",
        "none": "aucune",
        "other": "autre",
    },
)
_LEVELS = Choice({"summary": ("position", "résumé"), "lot": ("tax lot", "detail", "détail")}, {"summary": "sommaire"})
_STYLES = Choice({Style.AMERICAN: ("américain", "américaine"), Style.EUROPEAN: ("européen", "européenne")})
_RATE = PerCent(minimum=0, maximum=100)
_AMOUNT = Number(minimum=0)
_SYMBOL = Text(max_length=40, upper=True)

#: What is said of the account. Any of its rows may say it.
ACCOUNT_COLUMNS = (
    Column(
        "account_type",
        AccountTypes(),
        en=("Account type",),
        fr=("Type de compte",),
        help=N_("Words such as Margin, RRSP or Inventory will do."),
    ),
    Column("counterparty", _COUNTERPARTIES, en=("Counterparty", "counterparty type"), fr=("Contrepartie",)),
    Column("hedger", YesNo(), en=("Hedger",), fr=("Contrepartiste",)),
    Column("gross_margin_exempt", YesNo(), en=("Gross margin exempt",), fr=("Exclu des marges brutes",)),
    Column("alternative_method", YesNo(), en=("Alternative method",), fr=("Méthode alternative",)),
    Column("exclude_non_allowable", YesNo(), en=("Exclude non-allowable",), fr=("Exclure les actifs non admissibles",)),
    Column("base_currency", Currency(), en=("Base currency",), fr=("Devise de base",)),
    Column("guarantor", Text(max_length=40), en=("Guarantor", "guarantor account"), fr=("Caution", "garant")),
    Column(
        "firm_requirement",
        Number(minimum=0, maximum=10**12),
        en=("Firm's requirement", "account requirement"),
        fr=("Exigence de la firme",),
        help=N_("What the firm's own system requires of the whole account. It changes no figure."),
    ),
)

UNDERLYING_PRICE = Column(
    "underlying_price",
    Number(),
    en=("Underlying price", "spot", "spot rate", "spot price", "underlying close"),
    fr=("Prix du sous-jacent", "cours du sous-jacent", "cours au comptant", "taux au comptant"),
    fallbacks=("underlying last price", "underlying last"),
)

#: What is said of the underlying. Any of an account's rows on it may say it.
UNDERLYING_COLUMNS = (
    UNDERLYING_PRICE,
    Column("margin_rate", _RATE, en=("Margin rate", "normal rate"), fr=("Taux de marge",)),
    Column("group", WholeNumber(minimum=1, maximum=4), en=("Group", "currency group"), fr=("Groupe",)),
    Column("listed_future", YesNo(), en=("Listed future",), fr=("Contrat à terme inscrit",)),
    Column("reduced_margin", YesNo(), en=("Reduced margin",), fr=("Marge réduite",)),
    Column("bid_price", Number(positive=True), en=("Take-over bid price",), fr=("Prix de l'offre d'achat",)),
    Column("bid_share", _RATE, en=("Take-over bid share",), fr=("Proportion visée par l'offre",)),
    Column("sector", YesNo(), en=("Sector index",), fr=("Indice sectoriel", "sectoriel")),
    Column("index", _SYMBOL, en=("Index",), fr=("Indice",)),
    Column("units_per_index", Number(positive=True), en=("Units per index",), fr=("Parts par indice",)),
    Column("tracking_rate", _RATE, en=("Tracking-error rate",), fr=("Taux d'erreur de suivi",)),
    Column("bond_maturity", Date(), en=("Bond maturity",), fr=("Échéance de l'obligation",)),
    Column("issuer_type", _ISSUERS, en=("Issuer type",), fr=("Type d'émetteur",)),
    Column("issuer", Text(max_length=100), en=("Bond issuer",), fr=("Émetteur de l'obligation",)),
    Column("debt_form", _DEBT_FORMS, en=("Form of debt",), fr=("Forme du titre de créance",)),
    Column("rating", Text(max_length=20), en=("Rating", "credit rating"), fr=("Cote de crédit", "notation")),
    Column("strip", YesNo(), en=("Strip",), fr=("Coupon détaché",)),
    Column("eligibility", _ELIGIBILITY, en=("Eligibility",), fr=("Admissibilité",)),
    Column("leverage", Number(), en=("Leverage",), fr=("Levier", "effet de levier")),
    Column("common_margin_rate", _RATE, en=("Common shares' rate",), fr=("Taux des actions ordinaires",)),
    Column("convertible_par", Number(positive=True), en=("Convertible's par",), fr=("Pair du titre convertible",)),
    Column("conversion_value", Number(positive=True), en=("Conversion value",), fr=("Valeur de conversion",)),
)

KIND = Column(
    "kind",
    KINDS,
    en=("Kind", "call/put", "put/call", "C/P", "P/C", "option type", "right", "call or put"),
    fr=("Genre", "nature", "type d'option"),
    fallbacks=("type", "instrument type", "type d'instrument"),
)
PRODUCT = Column(
    "product",
    _SYMBOL,
    en=("Product", "root", "root symbol"),
    fr=("Produit",),
    fallbacks=("class symbol",),
    help=N_("Such as USX. The underlying will do if it has only one product."),
)
UNDERLYING = Column(
    "underlying",
    _SYMBOL,
    en=("Underlying", "underlying symbol"),
    fr=("Sous-jacent", "valeur sous-jacente", "bien sous-jacent"),
    fallbacks=("ticker",),
)
STRIKE = Column(
    "strike",
    Number(),
    en=("Strike", "strike price", "exercise price"),
    fr=("Prix de levée", "prix d'exercice", "levée"),
    help=N_("For a currency, Canadian cents per unit (120.50). Otherwise dollars or points."),
)
EXPIRY = Column(
    "expiry",
    Date(),
    en=("Expiry", "expiry date", "expiration", "expiration date", "maturity", "maturity date"),
    fr=("Échéance", "date d'échéance", "date d'expiration"),
    fallbacks=("exp date", "exp"),
    help=N_("A contract's expiry, or the maturity of a bond or of a sum of foreign currency."),
)
PRICE = Column(
    "price",
    Number(),
    en=("Price", "premium", "option price", "settlement price", "market price"),
    fr=("Prix", "prime", "cours", "prix de règlement", "prix de l'option"),
    fallbacks=(
        *("closing price", "close price", "close", "mark price", "mark", "current price", "last price", "last"),
        *("cours de clôture", "prix du marché", "prix actuel", "dernier cours", "dernier prix"),
        *("share price", "unit price", "price per share", "prix unitaire", "cours actuel", "prix de clôture"),
    ),
)
UNIT = Column(
    "unit",
    Number(positive=True),
    en=("Unit", "multiplier", "contract size", "trading unit"),
    fr=("Unité", "quotité", "quotité de négociation", "unité de négociation", "multiplicateur"),
    fallbacks=("mult", "contract multiplier", "shares per contract", "taille du contrat"),
)
FUTURE_EXPIRY = Column(
    "future_expiry",
    Date(),
    en=("Futures expiry",),
    fr=("Échéance du contrat à terme",),
    help=N_("For an option on futures, unless it is on the first month that expires with it or after it."),
)
CURRENCY = Column(
    "currency",
    Currency(),
    en=("Currency", "priced in", "contra currency"),
    fr=("Devise", "monnaie"),
    fallbacks=(
        *("price currency", "market price currency", "currency code", "ccy", "ccy code", "cur", "curr", "crncy"),
        *("devise du prix", "code de devise", "code de monnaie"),
        *("current price currency", "trading currency", "currency held in", "dev"),
    ),
    help=N_("That of the price, or of the cash."),
)
CLEARING = Column(
    "clearing", _CLEARING, en=("Clearing", "clearing house"), fr=("Compensation", "chambre de compensation")
)
CONTRACT_RATE = Column(
    "contract_rate",
    Number(positive=True),
    en=("Contract rate", "forward rate"),
    fr=("Taux du contrat", "taux à terme"),
    help=N_("A forward's agreed price of one unit. The price column will also do."),
)
AGAINST = Column("against", Currency(), en=("Other currency", "counter currency"), fr=("Autre devise", "contre"))
NON_ALLOWABLE = Column(
    "non_allowable", YesNo(), en=("Non-allowable asset",), fr=("Actif non admissible", "non admissible")
)
IS_COMMITMENT = Column("is_commitment", YesNo(), en=("Underwriting commitment",), fr=("Engagement de prise ferme",))
BASKET = Column("basket", _SYMBOL, en=("Basket",), fr=("Panier",))
VOLATILITY = Column(
    "volatility",
    PerCent(positive=True, maximum=1000),
    en=("Volatility", "implied volatility"),
    fr=("Volatilité", "volatilité implicite"),
)

#: What is said of the instrument.
INSTRUMENT_COLUMNS = (
    SYMBOL_COLUMN,
    Column(
        "security_type",
        SECURITY_TYPES,
        en=("Security type",),
        fr=("Type de titre",),
        fallbacks=(
            *("asset type", "asset category", "sec type", "product type", "instrument type", "investment type"),
            *("type d'actif", "catégorie d'actif", "type de produit", "type d'instrument", "type de placement"),
        ),
        help=N_("Words such as Equity, STK, ETF, Option, Bond or Cash."),
    ),
    KIND,
    Column("class", CLASSES, en=("Class", "asset class"), fr=("Catégorie", "classe"), fallbacks=("classe d'actif",)),
    UNDERLYING,
    PRODUCT,
    Column(
        "description",
        en=("Description",),
        fr=("Description",),
        fallbacks=("security name", "security description", "nom du titre"),
        help=N_("Read only for an option's terms, when the symbol does not give them."),
    ),
    STRIKE,
    EXPIRY,
    PRICE,
    UNIT,
    CURRENCY,
    Column(
        "listed_on",
        en=("Listed on",),
        fr=("Coté à",),
        fallbacks=("MIC", "listing exchange", "exchange", "market", "bourse", "marché"),
        help=N_("An exchange or a country. It tells the currency of a row that names none."),
    ),
    Column(
        "face_value",
        YesNo(),
        en=("Quantity is face value",),
        fr=("Quantité en valeur nominale",),
        help=N_("Yes if a bond's quantity is in dollars of face value. No if it counts hundreds of dollars."),
    ),
    CLEARING,
    Column("style", _STYLES, en=("Style", "exercise style"), fr=("Style de levée",)),
    Column("sponsored", YesNo(), en=("Sponsored",), fr=("Commanditée",)),
    Column("cash_settled", YesNo(), en=("Cash settled",), fr=("Règlement en espèces",)),
    VOLATILITY,
    CONTRACT_RATE,
    AGAINST,
    NON_ALLOWABLE,
    IS_COMMITMENT,
    BASKET,
    Column("currency_price", Number(positive=True), en=("Exchange rate",), fr=("Taux de change",)),
    Column("currency_margin_rate", _RATE, en=("Currency margin rate",), fr=("Taux de marge de la devise",)),
    Column("warrant_margin_rate", _RATE, en=("Warrant margin rate",), fr=("Taux de marge du bon de souscription",)),
    Column("exchange_margin", _AMOUNT, en=("Speculator margin",), fr=("Marge du spéculateur",)),
    Column("hedger_margin", _AMOUNT, en=("Hedger margin",), fr=("Marge du contrepartiste",)),
    Column("spread_margin", _AMOUNT, en=("Spread margin",), fr=("Marge sur position mixte",)),
    Column("futures_exchange", _EXCHANGES, en=("Futures exchange",), fr=("Bourse du contrat à terme",)),
    FUTURE_EXPIRY,
    Column("index_weight", _RATE, en=("Index weight",), fr=("Pondération dans l'indice",)),
    Column("basket_weight", _RATE, en=("Basket weight",), fr=("Pondération dans le panier",)),
    Column("special_per_contract", _AMOUNT, en=("Special per contract",), fr=("Exigence particulière par contrat",)),
    Column("special_rate", _RATE, en=("Special rate",), fr=("Taux de l'exigence particulière",)),
    Column("special_amount", _AMOUNT, en=("Special amount",), fr=("Montant de l'exigence particulière",)),
)

PARTICIPANT = Column(
    "participant",
    en=("Participant", "participant code", "firm"),
    fr=("Participant", "participant agréé", "firme"),
    help=N_("The participant's code, unless you give it with the file."),
)
DATE = Column(
    "date",
    Date(),
    en=("Date", "business day", "business date", "as of", "as of date", "report date", "position date"),
    fr=("Date", "jour", "jour ouvrable", "en date du"),
    fallbacks=("cob date", "statement date", "valuation date", "snapshot date", "date du relevé", "date d'évaluation"),
    help=N_("Unless you give it with the file."),
)
ACCOUNT = Column(
    "account",
    en=("Account", "account number", "account no", "account id", "acct", "acct no"),
    fr=("Compte", "numéro de compte", "no de compte", "n° de compte"),
    fallbacks=("account code", "acct number", "acct id", "account name", "nom du compte"),
    help=N_("A file without this column is one account."),
)

COLUMNS = (
    PARTICIPANT,
    DATE,
    ACCOUNT,
    Column(
        "holder",
        en=("Holder", "owner"),
        fr=("Détenteur", "titulaire"),
        fallbacks=(
            "client",
            "client reference",
            "client number",
            "client no",
            "client id",
            "numéro de client",
            "no de client",
        ),
        help=N_("Who owns or controls the account. By default, the client's name, or else the account."),
    ),
    Column("client_name", en=("Client name", "customer name"), fr=("Nom du client",)),
    *ACCOUNT_COLUMNS,
    *QUANTITY_COLUMNS,
    Column(
        "market_value",
        Number(),
        en=("Market value",),
        fr=("Valeur marchande", "valeur au marché"),
        fallbacks=(
            *("mkt val", "mkt value", "total market value", "position value", "current value", "closing value"),
            *("mark value", "value", "valeur"),
        ),
        help=N_("It checks quantity × price × unit, and shows a bond's quantity to be its face value."),
    ),
    Column(
        "value_currency",
        Currency(),
        en=("Market value currency",),
        fr=("Devise de la valeur marchande",),
        help=N_("If it is not that of the price."),
    ),
    Column(
        "level",
        _LEVELS,
        en=("Level of detail",),
        fr=("Niveau de détail",),
        help=N_("Lots are left out where their summary is in the file."),
    ),
    *INSTRUMENT_COLUMNS,
    *UNDERLYING_COLUMNS,
    Column("cover", _COVERS, en=("Cover",), fr=("Couverture",)),
    Column("limit", WholeNumber(positive=True), en=("Limit", "position limit"), fr=("Limite", "limite de position")),
    Column("six_month_volume", WholeNumber(minimum=0), en=("Six-month volume",), fr=("Volume sur six mois",)),
    Column("shares_outstanding", WholeNumber(minimum=0), en=("Shares outstanding",), fr=("Actions en circulation",)),
)
