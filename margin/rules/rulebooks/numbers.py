"""The parameters that several rulebooks share. A rulebook names the article that gives each one in its own text."""

from dataclasses import replace
from decimal import Decimal

from margin.rules.parameters import Parameter, Source, Unit
from tabular.wording import N_

_SUCCESSOR = Source.SUCCESSOR


def rate(name: str, per_cent: str, article: str, title: str, source: Source = Source.CIRCULAR) -> Parameter:
    return Parameter(name, Decimal(per_cent) / 100, Unit.RATE, article, title, source)


def number(name: str, value: str, unit: Unit, article: str, title: str, source: Source = Source.CIRCULAR) -> Parameter:
    return Parameter(name, Decimal(value), unit, article, title, source)


def cited(article: str, *parameters: Parameter, source: Source | None = None) -> tuple[Parameter, ...]:
    """The same numbers, as another text gives them."""
    return tuple(replace(each, article=article, source=source or each.source) for each in parameters)


LONG_DATED_MONTHS = number(
    "long_dated_months", "9", Unit.MONTHS, "9102, 9602", N_("Term from which an option is long-dated")
)
LONG_OPTIONS = (
    LONG_DATED_MONTHS,
    rate("long_dated_time_value_share", "50", "9102, 9602", N_("Share of a long-dated option's time value charged")),
)
IN_THE_MONEY_LOAN = (
    rate("in_the_money_loan_share", "50", "5780", N_("Share of the in-the-money amount lent to a firm"), _SUCCESSOR),
    number("least_premium", "1", Unit.MONEY, "5780", N_("Premium from which that loan is given"), _SUCCESSOR),
)
OVER_THE_COUNTER_FLOOR = rate(
    "over_the_counter_floor_share",
    "25",
    "5781",
    N_("Floor on a client's short over-the-counter option, as a share of the normal rate"),
    _SUCCESSOR,
)

CURRENCY_FLOOR = rate("currency_floor", "0.75", "9603 b)", N_("Floor on a client's short currency option"))
EQUITY_FLOOR = rate("equity_floor", "5", "9103 b)", N_("Floor on a client's short equity option"))
INDEX_FLOOR = rate("index_floor", "2", "9103 b)", N_("Floor on a client's short option on an index or its units"))
BOND_FLOOR = rate("bond_floor", "1", "5721", N_("Floor on a client's short option on a bond or a bill"), _SUCCESSOR)
CLIENT_EQUITY_RATE = rate("client_equity_rate", "25", "9103 a)", N_("Rate on a client's short equity option"))
FIRM_SHORT_RATES = (
    rate("firm_equity_rate", "15", "9203", N_("Rate on a firm's short equity option")),
    rate("firm_index_rate", "5", "9203", N_("Rate on a firm's short index option")),
    rate("firm_index_unit_rate", "15", "9203", N_("Rate on a firm's short option on index units")),
    rate("firm_long_bond_rate", "3", "9403", N_("Rate on a firm's short option on a long-term bond")),
    rate("firm_medium_bond_rate", "1.75", "9403", N_("Rate on a firm's short option on a medium-term bond")),
    number("long_bond_years", "10", Unit.YEARS, "9403", N_("Term beyond which a bond is long-term")),
    number("medium_bond_years", "3", Unit.YEARS, "9403", N_("Term from which a bond is medium-term")),
)
SPONSORED_FLOOR = rate("sponsored_floor", "5", "11205, 11228", N_("Floor on an offset with a sponsored option"))

ESCROW_PAR_SHARE = rate(
    "escrow_par_share", "90", "9604 b)", N_("Greatest exercise value, as a share of the escrowed securities' par")
)
COVER = (
    number("escrow_months", "12", Unit.MONTHS, "9604 b)", N_("Longest term of escrowed securities, from deposit")),
    number(
        "least_trust_capital",
        "5000000",
        Unit.MONEY,
        "9604 c)",
        N_("Least capital and surplus of a trust company that gives a guarantee"),
    ),
)

WARRANTS = (
    rate("warrant_time_value_share", "25", "5734", N_("Share of a paired warrant's time value charged"), _SUCCESSOR),
    rate(
        "long_dated_warrant_share",
        "50",
        "5734",
        N_("Share of a long-dated warrant's in-the-money amount charged"),
        _SUCCESSOR,
    ),
)
FUTURES_OFFSETS = (
    number(
        "nearest_months", "2", Unit.MONTHS, "5760", N_("Months within which futures and options offset"), _SUCCESSOR
    ),
    rate(
        "across_bands_share",
        "50",
        "5613-5618",
        N_("Share of the margin charged on a partial offset of debt"),
        _SUCCESSOR,
    ),
    rate("strip_offset_cap", "20", "5623", N_("Greatest rate on a company's bond against its strip"), _SUCCESSOR),
)

BROAD_TRACKING = N_("Tracking-error rate of a broad index")
SECTOR_TRACKING = N_("Tracking-error rate of a sector index or a share")

SHARE_RATES = cited(
    "5310",
    rate("client_reduced_share_rate", "30", "", N_("Client's rate on a share eligible for reduced margin")),
    rate("firm_reduced_share_rate", "25", "", N_("Firm's rate on a share eligible for reduced margin")),
    number("share_tier_1_price", "2", Unit.MONEY, "", N_("Lowest price of a share in the first tier")),
    rate("share_tier_1_rate", "50", "", N_("Rate on a share in the first tier")),
    number("share_tier_2_price", "1.75", Unit.MONEY, "", N_("Lowest price of a share in the second tier")),
    rate("share_tier_2_rate", "60", "", N_("Rate on a share in the second tier")),
    number("share_tier_3_price", "1.50", Unit.MONEY, "", N_("Lowest price of a share in the third tier")),
    rate("share_tier_3_rate", "80", "", N_("Rate on a share in the third tier")),
    rate("share_tier_4_rate", "100", "", N_("Rate on a share below the third tier")),
    number("least_short_share_margin", "0.25", Unit.MONEY, "", N_("Least margin on a share sold short")),
    source=_SUCCESSOR,
)
OTHER_SHARE_RATES = (
    rate("foreign_share_rate", "50", "5312", N_("Rate on a share in a foreign exchange's main index"), _SUCCESSOR),
    rate("guaranteed_share_rate", "25", "5313", N_("Rate on a share that a government guarantees"), _SUCCESSOR),
    rate(
        "floating_preferred_share",
        "50",
        "5314",
        N_("Rate on a floating-rate preferred share, as a share of the common shares' rate"),
        _SUCCESSOR,
    ),
    rate("ineligible_share_rate", "100", "5315", N_("Rate on an ineligible share"), _SUCCESSOR),
    number(
        "least_short_ineligible_margin",
        "0.50",
        Unit.MONEY,
        "5315",
        N_("Least margin on an ineligible share sold short"),
        _SUCCESSOR,
    ),
    rate("control_block_rate", "100", "5340", N_("Rate on a control block"), _SUCCESSOR),
    rate("money_market_fund_rate", "5", "5450", N_("Rate on a money market fund"), _SUCCESSOR),
)
_GOVERNMENT_RATES = cited(
    "5210",
    number("bond_band_1_years", "1", Unit.YEARS, "", N_("End of the first maturity band")),
    rate("bond_band_1_rate", "1", "", N_("Yearly rate on a Canada bond in the first band")),
    number("bond_band_2_years", "3", Unit.YEARS, "", N_("End of the second maturity band")),
    rate("bond_band_2_rate", "1", "", N_("Rate on a Canada bond in the second band")),
    number("bond_band_3_years", "7", Unit.YEARS, "", N_("End of the third maturity band")),
    rate("bond_band_3_rate", "2", "", N_("Rate on a Canada bond in the third band")),
    rate("bond_band_4_rate", "4", "", N_("Rate on a Canada bond beyond the third band")),
    number("bond_band_4_years", "11", Unit.YEARS, "", N_("End of the fourth maturity band")),
    rate("province_band_1_rate", "2", "", N_("Yearly rate on a provincial bond in the first band")),
    rate("province_band_2_rate", "3", "", N_("Rate on a provincial bond in the second band")),
    rate("province_band_3_rate", "4", "", N_("Rate on a provincial bond in the third band")),
    rate("province_band_4_rate", "5", "", N_("Rate on a provincial bond beyond the third band")),
    rate("municipal_band_1_rate", "3", "", N_("Yearly rate on a municipal bond in the first band")),
    rate("municipal_band_2_rate", "5", "", N_("Rate on a municipal bond beyond the first band")),
    source=_SUCCESSOR,
)
_OTHER_DEBT_RATES = (
    number("strip_multiple", "1.5", Unit.NUMBER, "5211, 5223", N_("Multiple of a bond's rate charged on a strip")),
    number("long_strip_years", "20", Unit.YEARS, "5211, 5223", N_("Term that makes a strip long")),
    number("long_strip_multiple", "3", Unit.NUMBER, "5211, 5223", N_("Multiple charged on a long strip")),
    rate("floating_debt_share", "50", "5212, 5225", N_("Share of the margin on par charged on floating-rate debt")),
    number(
        "mortgage_backed_multiple", "1.25", Unit.NUMBER, "5213, 5227", N_("Multiple charged on mortgage-backed debt")
    ),
    rate("other_public_debt_rate", "10", "5214", N_("Rate on the debt of another non-commercial issuer")),
    rate("corporate_band_1_rate", "3", "5220", N_("Yearly rate on a corporate bond in the first band")),
    rate("corporate_band_2_rate", "6", "5220", N_("Rate on a corporate bond in the second band")),
    rate("corporate_band_3_rate", "7", "5220", N_("Rate on a corporate bond in the third band")),
    rate("corporate_band_4_rate", "10", "5220", N_("Rate on a corporate bond beyond the third band")),
    rate("low_debt_price", "50", "5220", N_("Share of par up to which a bond's price is low")),
    rate("low_debt_rate", "50", "5220", N_("Rate on a bond with a low price and a low rating")),
    rate("bank_band_1_rate", "2", "5222", N_("Yearly rate on bank paper in the first band")),
    rate("income_paying_bond_rate", "10", "5226", N_("Rate on an income bond that pays in full")),
    rate("income_bond_rate", "50", "5226", N_("Rate on any other income bond")),
    rate("defaulted_debt_rate", "50", "5230", N_("Rate on debt in default")),
    rate("debt_surcharge", "0", "5240", N_("Surcharge on the margin on debt, while CIRO imposes one")),
)
BOND_RATES = (*_GOVERNMENT_RATES, *(replace(each, source=_SUCCESSOR) for each in _OTHER_DEBT_RATES))

INDEX_TEST = cited(
    "9001",
    number("index_least_members", "8", Unit.NUMBER, "", N_("Fewest members of an index")),
    rate("index_greatest_weight", "35", "", N_("Greatest weight of one member of an index")),
    number("index_least_capitalization", "50000000", Unit.MONEY, "", N_("Least average capitalization in an index")),
)
CIRO_INDEX_TEST = cited(
    "5130",
    *INDEX_TEST[:2],
    replace(INDEX_TEST[2], value=Decimal(100_000_000)),
    number("broad_index_least_members", "30", Unit.NUMBER, "", N_("Fewest members of a broad index")),
    rate("broad_index_greatest_weight", "20", "", N_("Greatest weight of one member of a broad index")),
    source=_SUCCESSOR,
)
BASKET_TEST = cited(
    "9001",
    number("medium_index_members", "20", Unit.NUMBER, "", N_("Members from which an index is of medium size")),
    number("large_index_members", "100", Unit.NUMBER, "", N_("Members from which an index is large")),
    rate("small_index_basket_weight", "100", "", N_("Least cumulative weight of a basket on a small index")),
    rate("medium_index_basket_weight", "90", "", N_("Least cumulative weight of a basket on a medium index")),
    rate("large_index_basket_weight", "80", "", N_("Least cumulative weight of a basket on a large index")),
    source=_SUCCESSOR,
)
EARLY_WARNINGS = cited(
    "4132",
    rate("early_warning_level_1", "5", "", N_("Excess capital, as a share of margin required, for a first warning")),
    rate("early_warning_level_2", "2", "", N_("Excess capital, as a share of margin required, for a second warning")),
    number("loss_multiple_level_1", "6", Unit.NUMBER, "", N_("Capital, in months of loss, for a first warning")),
    number("loss_multiple_level_2", "3", Unit.NUMBER, "", N_("Capital, in months of loss, for a second warning")),
    number("early_warning_frequency", "3", Unit.NUMBER, "", N_("Early warnings in six months for a second warning")),
    source=_SUCCESSOR,
)
# Capital must be greater than zero, and it is counted in cents.
LEAST_RISK_ADJUSTED_CAPITAL = number(
    "least_risk_adjusted_capital", "0.01", Unit.MONEY, "4111", N_("Least risk adjusted capital"), _SUCCESSOR
)

IN_EVERY_RULEBOOK = (*COVER, *SHARE_RATES, *OTHER_SHARE_RATES, *BOND_RATES, *INDEX_TEST, *BASKET_TEST, *EARLY_WARNINGS)
