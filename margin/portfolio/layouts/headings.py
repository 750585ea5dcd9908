"""The headers of a portfolio file, which may say more than the column that they stand for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from margin.portfolio.layouts.layout import Layout
from margin.portfolio.layouts.terms import folded, without_currency
from margin.portfolio.words import HOME_CURRENCY
from tabular.cells import fold
from tabular.columns import Column
from tabular.headers import Claims, Vocabulary, header_name

QUANTITIES = frozenset({"quantity", "long", "short"})
INSTRUMENTS = frozenset({"symbol", "underlying", "product", "description"})
TYPES = frozenset({"kind", "security_type", "class"})

_FACE_VALUE = ("face value", "par value", "par", "face", "face amount", "par amount", "nominal", "valeur nominale")
_ACCOUNT_CURRENCY = ("account currency", "devise du compte", "monnaie du compte")
# Headers that mean this only in a portfolio file, and only when nothing better is there.
_LAST_RESORTS = {
    "quantity": (
        *(
            "quantity held",
            "qty held",
            "net qty",
            "net pos",
            "shares held",
            "units held",
            "number of shares",
            "no of shares",
        ),
        *("shares", "units", "quantité détenue", "nombre d'actions", "nombre de parts", "parts", "nombre"),
        *_FACE_VALUE,
    ),
    "side": ("position direction", "position side"),
    "price": ("mkt price", "px", "px last", "last px"),
    "symbol": ("sym", "stock symbol", "symbole boursier", "sec id", "security id"),
    "market_value": ("total value", "valeur totale"),
    "description": ("desc", "name", "nom", "security", "instrument", "titre"),
    "base_currency": _ACCOUNT_CURRENCY,
}
_CURRENCY_OF = {"price": "currency", "underlying_price": "currency", "market_value": "value_currency"}
_NO_FIGURE = folded("term, holding period")


@dataclass(eq=False, slots=True)
class Heading:
    """A row of headers. `keys` runs beside `names`: a column's key, "" if skipped, None if unknown."""

    row: int
    names: list[str]
    keys: list[str | None]
    given: dict[str, str] = field(default_factory=dict)
    """What the headers say of every row, by key."""
    copied: dict[str, str] = field(default_factory=dict)
    """The keys that have no column, and the key whose cells each takes."""

    def name(self, key: str) -> str:
        return self.names[self.keys.index(key)]

    def has(self, keys: frozenset[str]) -> bool:
        return not keys.isdisjoint(self.keys)


class Headers(Vocabulary):
    """Tells what headers stand for: by the user's mapping, then the layout's, then the names that any file may use."""

    def __init__(self, columns: Sequence[Column], mapping: Mapping[str, str], layout: Layout) -> None:
        widened = [replace(each, fallbacks=(*each.fallbacks, *_LAST_RESORTS.get(each.key, ()))) for each in columns]
        super().__init__(widened, mapping)
        self._is_closed = layout.is_closed
        self._declared = {fold(name): key if key in self.columns else "" for name, key in layout.headers.items()}

    def is_stated(self, header: str) -> bool:
        """Tell whether the user or the layout has said what a header stands for."""
        return header_name(header) in self.mapped or fold(header) in self._declared

    def heading(self, row: int, names: list[str]) -> Heading:
        keys = self.keys(names)
        if "quantity" in keys and not self.key(names[at := keys.index("quantity")]) and {"long", "short"} & set(keys):
            keys[at] = None
        if self._is_closed:
            keys = [key or "" for key in keys]
        heading = Heading(row, names, keys)
        for name, key in zip(names, keys, strict=True):
            if key in _CURRENCY_OF and (currency := without_currency(name)[1]):
                # A currency's own price is in Canadian dollars, whatever its options are priced in.
                if (key, currency) != ("underlying_price", HOME_CURRENCY):
                    heading.given[_CURRENCY_OF[key]] = currency
            elif key == "quantity" and fold(without_currency(name)[0]) in map(fold, _FACE_VALUE):
                heading.given["face_value"] = "yes"
            elif key == "base_currency" and fold(name) in map(fold, _ACCOUNT_CURRENCY) and "currency" not in keys:
                heading.copied["currency"] = key
        return heading

    def _unmapped(self, header: str) -> Claims:
        if (key := self._declared.get(fold(header))) is not None:
            return {key: -1 if key else 0}
        if self._is_closed:
            return {header: 0} if header in self.columns else {"": 0}
        if fold(header) in _NO_FIGURE:
            return {"": 0}
        if fold(header) == "facevalue" and header != "face_value":
            return {key: 50 for key in ("quantity", "face_value") if key in self.columns}
        rest, currency = without_currency(header)
        if currency:
            # A value in the row's own currency is a better check than a converted one.
            named = super()._unmapped(rest).items()
            if claims := {key: rank + 100 * (key == "market_value") for key, rank in named if key in _CURRENCY_OF}:
                return claims
        return super()._unmapped(header)
