"""Where each released Python name has gone. Nothing is ever removed from here."""

#: Modules and packages that moved whole, by their old path.
MODULES = {
    "accounts.uploads.kinds.covers": "margin.books.covers",
    "accounts.uploads.kinds.holders": "margin.books.holders",
    "accounts.uploads.kinds.instruments": "margin.books.instruments",
    "accounts.uploads.kinds.needs": "margin.books.needs",
    "accounts.uploads.kinds.positions": "margin.books.positions",
}

#: By module, the names that left it or were renamed. Each goes to "module", "module:new name" or ":new name".
NAMES = {
    "accounts.uploads.kinds.columns": {
        **dict.fromkeys(("INSTRUMENT", "SERIES_TERMS"), "margin.books.instruments"),
        **dict.fromkeys(
            ("KIND", "PRODUCT", "UNDERLYING", "EXPIRY", "STRIKE", "FUTURE_EXPIRY", "UNIT", "PRICE", "UNDERLYING_PRICE"),
            "margin.portfolio.columns",
        ),
    },
    "accounts.uploads.kinds.market": {
        **dict.fromkeys(("ListedSeries", "Prices"), "margin.books.series"),
        "SERIES_PATHS": "margin.books.instruments",
    },
    "margin.books.positions": {"NOT_TAKEN": "margin.books.loading:ONLY_IN_A_BOOK"},
}
