"""A firm's own underlyings, and what it says of the desk's."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from accounts.own_market.quotes import Facts
from margin.rules import instruments as engine
from margin.rules.shares import share_terms
from margin.runs.own.uses import OwnRecordUse
from rates.groups.currencies import GROUPS
from rates.history.in_force import RateInForce
from rates.market import Quote
from rates.models import AssetClass, Underlying
from rates.securities.models import Bond, ShareTerms
from rates.securities.models.bonds import DEBT_TERMS

_DEBT = (AssetClass.BOND, AssetClass.TREASURY_BILL)
_GROUPS_WITH_FUTURES = (1, 2)
_UNITS = "units_per_index"


class OwnUnderlyings:
    """The underlyings as one firm sees them: `quotes` and `bonds` are the desk's, with the firm's where it has none."""

    def __init__(
        self, rows: list[Underlying], facts: Mapping[int, Facts], quotes: Mapping[int, Quote], bonds: Mapping[int, Bond]
    ) -> None:
        self.quotes = {**quotes, **{row.pk: Quote(row, None, RateInForce()) for row in rows}}
        self.bonds = dict(bonds)
        self._facts = facts
        self._uses: dict[int, OwnRecordUse] = {}
        for pk in self.quotes.keys() & {*facts, *(row.pk for row in rows)}:
            self.quotes[pk] = self._filled(self.quotes[pk], self.use(pk))

    def use(self, underlying_id: int) -> OwnRecordUse:
        if underlying_id not in self._uses:
            row = self.quotes[underlying_id].underlying
            use = self._uses[underlying_id] = OwnRecordUse(row.symbol, bool(row.owner_id), self._facts.get(row.pk, {}))
            if row.currency_id:
                use.rests_on.append(self.use(row.currency_id))
        return self._uses[underlying_id]

    def _filled(self, quote: Quote, use: OwnRecordUse) -> Quote:
        row = quote.underlying
        if quote.price is not None:
            use.compare(quote.price)
        elif quote.doubt is None:
            quote = replace(quote, price=use.take("price"))
        if not self._has_rate(quote):
            if (rate := use.take("margin_rate")) is not None:
                quote = replace(quote, in_force=RateInForce(rate))
            if row.asset_class in _DEBT:
                self._take_bond_terms(row.pk, use)
        if use.is_own and row.is_currency:
            group = use.take("group") or GROUPS.get(row.symbol)
            listed = use.take("listed_future", group in _GROUPS_WITH_FUTURES)
            quote = replace(quote, group=group, has_listed_future=listed)
        return quote

    def _take_bond_terms(self, underlying_id: int, use: OwnRecordUse) -> None:
        """Take the firm's terms of a bond that the desk does not know, or whose issuer it does not know."""
        desks = self.bonds.get(underlying_id)
        if use.facts.keys() & ({"issuer_type"} if desks else {"bond_maturity", *DEBT_TERMS}):
            terms = {key: use.take(key) for key in DEBT_TERMS if key in use.facts}
            maturity = desks.maturity if desks else use.take("bond_maturity")
            self.bonds[underlying_id] = Bond(maturity=maturity, **(desks.terms if desks else {}) | terms)

    def _has_rate(self, quote: Quote) -> bool:
        """Tell whether an underlying has a margin rate.

        The rulebook itself rates the desk's shares, and its bonds whose type of issuer is known.
        """
        row, bond = quote.underlying, self.bonds.get(quote.underlying.pk)
        is_desks_share = row.asset_class == AssetClass.EQUITY and not row.owner_id
        return quote.rate is not None or is_desks_share or bool(bond and bond.issuer_type)

    def completed(self, row: Underlying, built: engine.Underlying) -> engine.Underlying:
        """Return the underlying with the firm's terms that a quote does not carry, such as its index or a take-over
        bid.
        """
        use = self.use(row.pk)
        if not use.facts:
            return built
        if not built.tracking and (rate := use.take("tracking_rate")) is not None:
            built = replace(built, tracking=(engine.Tracking(rate / 100),))
        if row.asset_class == AssetClass.INDEX_UNIT and not built.index and use.facts.keys() >= {"index", _UNITS}:
            index = use.take("index")
            sector = built.sector or self._is_sector(index, row.currency_id)
            built = replace(built, index=index, units_per_index=use.take(_UNITS), sector=sector)
        if built.preferred:  # the desk keeps no conversion value
            built = replace(built, preferred=replace(built.preferred, conversion_value=use.take("conversion_value")))
        if not use.is_own:
            return built
        price = use.take("bid_price")
        return replace(
            built,
            reduced_margin=use.take("reduced_margin", False),
            **share_terms({key: use.take(key) for key in (*ShareTerms.FACTS, "conversion_value")}),
            bid=None if price is None else engine.TakeOverBid(price, use.take("bid_share", Decimal(100)) / 100),
            sector=use.take("sector", built.sector),
        )

    def _is_sector(self, symbol: str, currency_id: int | None) -> bool:
        for quote in self.quotes.values():
            row = quote.underlying
            if (row.symbol, row.asset_class, row.currency_id) == (symbol, AssetClass.INDEX, currency_id):
                return bool(self.use(row.pk).facts.get("sector", row.is_sector) if row.owner_id else row.is_sector)
        return False
