"""The publishers' layouts. Each says only what the general reader would not get right by itself."""

from margin.portfolio.layouts.layout import Holds, Layout, Report, Rule

_IN_US_DOLLARS = {"currency": "USD"}
_AS_CASH = {"kind": "cash", "security_type": "", "symbol": "", "description": "", "price": ""}
_ZERO = r"0*[.,]?0*"


def _sign(*headers: str) -> dict[str, str]:
    return dict.fromkeys(headers, "")


# Interactive Brokers. A header is the same in any case, so the CSV and the XML share most of theirs.
_FLEX_ACCOUNT = {
    **{"ClientAccountID": "account", "accountId": "account"},
    **{"CurrencyPrimary": "currency", "Currency": "currency"},
}
_FLEX_TERMS = {
    **{"Conid": "id", "Symbol": "symbol", "Description": "description", "UnderlyingSymbol": "underlying"},
    **{"Multiplier": "unit", "Strike": "strike", "Expiry": "expiry", "Put/Call": "kind"},
}
_FLEX_POSITIONS = {
    **_FLEX_ACCOUNT,
    **_FLEX_TERMS,
    **{"AssetClass": "security_type", "assetCategory": "security_type", "ListingExchange": "listed_on"},
    **{"Quantity": "quantity", "Position": "quantity", "Side": "side", "LevelOfDetail": "level"},
    **{"MarkPrice": "price", "PositionValue": "market_value", "ReportDate": "date", "FXRateToBase": "rate_to_base"},
}
_FLEX_REPORTS = {
    "POST": Report(Holds.POSITIONS, _FLEX_POSITIONS),
    "SECU": Report(Holds.INSTRUMENTS, _FLEX_TERMS | {"Maturity": "maturity"}),
    "CRTT": Report(Holds.CASH, _FLEX_ACCOUNT | {"EndingCash": "quantity", "ToDate": "date"}),
    "ACCT": Report(Holds.ACCOUNT, _FLEX_ACCOUNT | {"CurrencyPrimary": "base_currency", "Currency": "base_currency"}),
    "BOA": Report(Holds.ACCOUNT, {"accountId": "account", "toDate": "date"}),
}
_IBKR_DEBT = {"security_type": r"bonds?|bills?|treasury bills"}
_IBKR_RULES = (
    Rule(_IBKR_DEBT, {"face_value": "yes", "unit": "", "underlying": ""}),
    Rule(_IBKR_DEBT | {"expiry": ""}, {"expiry": "{maturity}"}),
    Rule({"strike": _ZERO}, {"strike": ""}),
    # The instrument table's Type is also COMMON or ETF.
    Rule({"kind": "(?!(c|p|call|put)$).*"}, {"kind": ""}),
    Rule({"security_type": "war|warrants"}, {"kind": ""}),
)
FLEX_CSV = Layout("Interactive Brokers Flex CSV", reports=_FLEX_REPORTS, rules=_IBKR_RULES, date_order="mdy")
FLEX_XML = Layout(
    "Interactive Brokers Flex XML",
    reports={
        "OpenPosition": _FLEX_REPORTS["POST"],
        "SecurityInfo": _FLEX_REPORTS["SECU"],
        "CashReportCurrency": _FLEX_REPORTS["CRTT"],
        "AccountInformation": _FLEX_REPORTS["ACCT"],
        "FlexStatement": _FLEX_REPORTS["BOA"],
    },
    rules=_IBKR_RULES,
    date_order="mdy",
)
ACTIVITY = Layout(
    "Interactive Brokers Activity Statement",
    reports={
        "Statement": Report(Holds.ACCOUNT, {"Period": "date"}),
        "Account Information": Report(Holds.ACCOUNT, {"Account": "account", "Base Currency": "base_currency"}),
        "Open Positions": Report(
            Holds.POSITIONS,
            {
                **{"Account": "account", "Asset Category": "security_type", "Currency": "currency", "Symbol": "symbol"},
                **{"Quantity": "quantity", "Mult": "unit", "Close Price": "price", "Value": "market_value"},
            },
            only={"DataDiscriminator": "(?!Lot$).*"},
        ),
        "Financial Instrument Information": Report(
            Holds.INSTRUMENTS, _FLEX_TERMS | {"Underlying": "underlying", "Type": "kind", "Maturity": "maturity"}
        ),
        "Cash Report": Report(
            Holds.CASH,
            {"Account": "account", "Currency": "currency", "Total": "quantity"},
            only={"Currency Summary": "Ending Cash"},
        ),
        "Forex Balances": Report(
            Holds.CASH_AGAIN, {"Description": "currency", "Quantity": "quantity"}, only={"Asset Category": "Forex"}
        ),
    },
    rules=_IBKR_RULES,
)

OFX = Layout(
    "OFX",
    reports={
        "INVSTMTRS": Report(Holds.ACCOUNT, {"ACCTID": "account", "DTASOF": "date", "CURDEF": "currency"}),
        "INVPOSLIST": Report(
            Holds.POSITIONS,
            {
                **{"UNIQUEID": "id", "POSITION": "security_type", "POSTYPE": "side", "UNITS": "quantity"},
                **{"UNITPRICE": "price", "MKTVAL": "market_value", "CURSYM": "currency"},
            },
        ),
        "SECLIST": Report(
            Holds.INSTRUMENTS,
            {
                **{"UNIQUEID": "id", "TICKER": "symbol", "SECNAME": "description", "UNDERLYING": "underlying"},
                **{"OPTTYPE": "kind", "STRIKEPRICE": "strike", "DTEXPIRE": "expiry", "SHPERCTRCT": "unit"},
                "DTMAT": "expiry",
            },
        ),
        "INVBAL": Report(Holds.CASH, {"AVAILCASH": "quantity", "MARGINBALANCE": "margin_balance"}),
    },
    rules=(
        Rule({"security_type": "POS(?P<type>STOCK|OPT|MF)"}, {"security_type": "{type}"}),
        Rule({"security_type": "POSDEBT"}, {"security_type": "bond", "face_value": "yes"}),
        Rule({"security_type": "POSOTHER"}, {"security_type": "other"}),
        Rule({"symbol": "", "security_type": "(?!OPT$).*"}, {"symbol": "{id}"}),
        # An option's ticker may be the broker's own code. It is kept where it may hold an adjusted root.
        Rule({"security_type": "OPT", "underlying": ".+", "symbol": r"(?!.*\d{6}[CP]\d).*"}, {"symbol": ""}),
        Rule({"side": "SHORT", "market_value": r"\+?(?P<value>[\d.,]+)"}, {"market_value": "-{value}"}),
    ),
)

WEALTHSIMPLE = Layout(
    "Wealthsimple",
    signs=[_sign("Account Number", "MIC", "Position Direction", "Market Price Currency")],
    headers={"Position Direction": "side", "Account Name": "", "Account Classification": ""},
    # Cash has a price of 1, which is no exchange rate.
    rules=[Rule({"security_type": "CURRENCY"}, {"price": ""})],
)
QUESTRADE = Layout(
    "Questrade",
    signs=[_sign("Equity Symbol", "Equity Description", "Quantity")],
    headers={
        **{"Equity Symbol": "symbol", "Equity Description": "description", "Asset Class": "security_type"},
        "FX Rate": "currency_price",
    },
    rules=[Rule({"currency": "(?!USD$).*"}, {"currency_price": ""})],
)
TD = Layout(
    "TD WebBroker",
    signs=[
        _sign("Symbol", "Market", "Quantity", "Book Cost", "% of Positions"),
        _sign("Symbol", "Market", "Quantity") | {"": "As of Date"},
    ],
    rules=(
        Rule({"listed_on": "CA", "currency": ""}, {"currency": "CAD"}),
        Rule({"listed_on": "US", "currency": ""}, {"currency": "USD"}),
    ),
    cash_needs_currency=True,
)
RBC = Layout(
    "RBC Direct Investing",
    signs=[
        _sign("Product", "Quantity", "Last Price", "Total Book Cost"),
        _sign("Product", "Quantity") | {"": "Holdings Export as of.*"},
        _sign("Symbol/Name", "Quantity"),
    ],
    headers={"Product": "security_type", "Symbol/Name": "symbol"},
    rules=(
        Rule({"symbolname": r"(CALL|PUT)\s.*"}, {"symbol": "", "description": "{symbolname}"}),
        Rule(
            {
                "symbolname": r"(?!CALL\s|PUT\s)(?P<code>\S+?)(\s*/\s+|\s+[-/]\s+|/(?=\w{3})|\s+)(?P<rest>[^\d\s][\s\S]+)"
            },
            {"symbol": "{code}", "description": "{rest}"},
        ),
        # An option's symbol is an internal code.
        Rule({"security_type": "Options?", "description": r"(CALL|PUT)\s.*"}, {"symbol": ""}),
        Rule({"security_type": "Cash", "currency": ".+"}, _AS_CASH),
    ),
)
FRENCH_POSITIONS = Layout(
    "Positions (Québec)",
    signs=[_sign("Numéro de compte", "Devise du compte", "Symbole", "Prix du marché", "Valeur d'emprunt")],
)

SCHWAB = Layout(
    "Schwab",
    signs=[
        _sign("Symbol", "Price") | {"": r"Positions for .* as of \d\d?:\d\d [AP]M ET.*"},
        _sign("Symbol", "Qty (Quantity)", "Mkt Val (Market Value)"),
        {"Symbol": "Cash & Cash Investments"},
    ],
    headers={"Rating": "", "Ratings": ""},
    defaults=_IN_US_DOLLARS,
    rules=(
        Rule({"symbol": "Cash & Cash Investments|Futures Cash"}, _AS_CASH),
        Rule({"kind": "cash", "quantity": "-*", "market_value": "-*|N/A"}, {"quantity": "0", "market_value": ""}),
        Rule({"security_type": "Fixed Income"}, {"face_value": "yes"}),
    ),
    date_order="mdy",
    titles_are_accounts=True,
)
FIDELITY = Layout(
    "Fidelity",
    signs=[_sign("Account Number", "Symbol", "Last Price", "Last Price Change", "Current Value")],
    headers={"Type": "", "Account Name": ""},
    defaults=_IN_US_DOLLARS,
    rules=(
        # The amount may stand one column early.
        Rule({"symbol": "Pending activity", "market_value": ""}, {"market_value": "{lastpricechange}"}),
        Rule({"symbol": r".*\*\*|Pending activity"}, _AS_CASH | {"quantity": "{market_value}"}),
    ),
    date_order="mdy",
)
_TASTY = {"Symbol": "", "Quantity": "", "Type": "OPTION|FUTURES_OPTION|FUTURES?|STOCK|EQUITY|CRYPTO"}
TASTYTRADE = Layout(
    "tastytrade",
    signs=[
        _TASTY | {"Type": "FUTURES_OPTION"},
        _TASTY | {"Mark": r"-[\d.,]+"},
        *(_TASTY | _sign(name) for name in ("DTE", "Underlying Last Price", "Net Liq")),
        _TASTY | _sign("Mark", "Trade Price"),
        _sign("Symbol", "Quantity", "Call/Put") | {"Exp Date": r"[A-Z][a-z]{2} \d\d?, \d{4}"},
        _sign("Symbol", "Quantity", "Mark", "Underlying Last Price"),
    ],
    headers={"Type": "security_type"},
    defaults=_IN_US_DOLLARS,
    # A short position's mark is negative.
    rules=[Rule({"price": "-(?P<mark>[^-]+)"}, {"price": "{mark}"})],
    date_order="mdy",
)

_NO_TERMS = dict.fromkeys(("kind", "strike", "expiry", "product", "underlying", "volatility"), "")
BOURSE = Layout(
    "Bourse de Montréal",
    signs=[_sign("Symbol", "Root Symbol", "Ins. Type", "Settlement Price")],
    headers={
        **{"Date": "date", "Symbol": "symbol", "Root Symbol": "product", "Underlying Symbol": "underlying"},
        **{"Strike Price": "strike", "Expiry Date": "expiry", "Call/Put": "kind", "Settlement Price": "price"},
        "Implied Volatility": "volatility",
    },
    is_closed=True,
    rules=(
        Rule({"kind": "0"}, {"kind": "call"}),
        Rule({"kind": "1"}, {"kind": "put"}),
        Rule({"volatility": _ZERO}, {"volatility": ""}),
        Rule({"volatility": r"[\d.,]+"}, {"volatility": "{volatility}%"}),
        Rule(
            {"strike": _ZERO, "expiry": ".+", "symbol": r".+[FGHJKMNQUVXZ]\d\d?"},
            {"kind": "future", "strike": "", "volatility": ""},
        ),
        # The underlying's own row.
        Rule({"strike": _ZERO, "kind": "(?!future$).*"}, _NO_TERMS | {"price": "{lastprice}"}),
        Rule({"strike": "", "price": _ZERO}, {"price": ""}),
    ),
)

#: The layouts that are one table, with or without titles.
TABLES = (BOURSE, WEALTHSIMPLE, QUESTRADE, TD, RBC, FRENCH_POSITIONS, SCHWAB, FIDELITY, TASTYTRADE)
