"""What each fact of an own quote is called, in the middle of a sentence."""

from django.utils.translation import gettext_lazy as _

LABELS = {
    "price": _("price"),
    "volatility": _("volatility"),
    "underlying_price": _("price of the futures"),
    "margin_rate": _("margin rate"),
    "tracking_rate": _("tracking-error rate"),
    "group": _("group"),
    "listed_future": _("listed futures"),
    "reduced_margin": _("reduced margin"),
    "eligibility": _("eligibility"),
    "leverage": _("leverage"),
    "common_margin_rate": _("common shares' rate"),
    "convertible_par": _("convertible's par"),
    "conversion_value": _("conversion value"),
    "bid_price": _("price offered"),
    "bid_share": _("shares sought"),
    "sector": _("sector index"),
    "index": _("index"),
    "units_per_index": _("units for one index"),
    "bond_maturity": _("maturity"),
    "issuer_type": _("type of issuer"),
    "issuer": _("issuer"),
    "rating": _("credit rating"),
    "strip": _("strip or residual"),
    "debt_form": _("form of debt"),
    "exchange_margin": _("speculator's margin"),
    "hedger_margin": _("hedger's margin"),
    "spread_margin": _("spread margin"),
    "warrant_margin_rate": _("warrant's margin rate"),
}
