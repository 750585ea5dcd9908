import random
from dataclasses import replace
from decimal import Decimal

import pytest

from margin.rules.account import AccountType, Cover, SpecialRequirement
from margin.rules.instruments import Clearing, FutureOption, Holding, Right
from margin.rules.results import IncompleteError
from margin.rules.scan.assumptions import Credit, ProductGroup
from margin.rules.scan.span import charge_alone
from tests.margin.risk.books import DAY, EUR, INDEX, SHARE, USD, firm, future, option, scan
from tests.margin.risk.reference import quantlib_value

either = pytest.mark.parametrize("method", ["span", "tims"])
CALL = option(USD, "call", "1.20", "0.0150")
LONG_USD, SHORT_EUR = (10, future(USD, "1.2", unit=10_000)), (-4, future(EUR, "1.5", unit=10_000))


@either
@pytest.mark.parametrize("quantity", [3, -3])
@pytest.mark.parametrize(("price", "expected"), [("601.37", "18041.10"), ("-37.63", "1128.90")])
def test_a_lone_future_costs_one_margin_interval_whatever_the_sign_of_its_price(method, quantity, price, expected):
    result = scan(method, firm((quantity, future(INDEX, price))))
    assert (result.requirement, result.equity, result.deficiency) == (Decimal(expected), 0, 0)
    assert [line.article for line in result.lines] == ["9002"]


@either
def test_the_largest_quantities_stay_exact(method):
    result = scan(method, firm((10**12 - 1, future(INDEX, "601.37"))))
    assert result.requirement == Decimal("6013.70") * (10**12 - 1)


@either
@pytest.mark.parametrize("long", [option(USD, "call", "1.22", "0.0070"), option(USD, "call", "1.20", "0.0240", 147)])
def test_a_spread_costs_less_than_its_short_leg(method, long):
    assert 0 < scan(method, firm((-10, CALL), (10, long))).requirement < scan(method, firm((-10, CALL))).requirement


@either
def test_long_options_never_cost_more_than_their_value(method):
    rng = random.Random(1)
    for _ in range(40):
        held = []
        for _ in range(rng.randint(1, 3)):
            right, strike = rng.choice(["call", "put"]), rng.randint(44, 56)
            intrinsic = max(50 - strike if right == "call" else strike - 50, 0)
            price = intrinsic + Decimal(rng.choice(["0", "0.005", "0.05", "1.5"]))
            given = rng.choice([None, Decimal("0.6")]) if price - intrinsic > 1 else Decimal("0.6")
            held.append(
                (rng.randint(1, 9), option(SHARE, right, strike, price, rng.choice([0, 30, 90]), volatility=given))
            )
        result = scan(method, firm(*held))
        assert 0 <= result.requirement <= result.equity == sum(count * each.price * 100 for count, each in held)


def test_the_calendar_charge_does_not_take_long_options_past_their_value():
    held = (1, option(SHARE, "call", 50, "0.02", 1)), (1, option(SHARE, "put", 50, "0.02", 30))
    assert scan("span", firm(*held)).requirement == Decimal("4.00")


def test_futures_in_two_months_pay_the_calendar_charge():
    # The scan sees only the difference in price: 5 x 200 x 4 x 5 %. The charge is 10 % of 5 x 200 x 600 x 5 %.
    [line] = scan("span", firm((5, future(INDEX, 600)), (-5, future(INDEX, 604, 147)))).lines
    assert (line.terms["scanning_risk"], line.terms["calendar_charge"], line.requirement) == (200, 3000, 3200)


@pytest.mark.parametrize(("method", "expected"), [("span", "180.00"), ("tims", "90.00")])
def test_a_worthless_short_option_pays_the_minimum(method, expected):
    # The range is 3 % of $12,000.
    assert scan(method, firm((-10, option(USD, "call", "1.60", 0)))).requirement == Decimal(expected)


def test_a_long_option_s_minimum_under_tims_stops_at_its_value():
    held = (-1, option(USD, "call", "1.60", 0)), (5, option(USD, "put", "0.9", 0))
    assert scan("tims", firm(*held)).requirement == 9


def test_an_extreme_move_catches_what_one_interval_misses():
    short = option(SHARE, "put", 43, 0, 1)
    assert scan("span", firm((-1, short))).requirement == Decimal("0.35") * (43 - 38) * 100


@pytest.mark.parametrize(
    ("ratio", "expected"),
    [
        # $60,000 of each is hedged: half of the dollars' 3,600 and all of the euros' 2,400, at 40 %.
        ("1", ["1440.00", "2880.00"]),
        # All of the dollars are hedged by half of the euros.
        ("0.25", ["1920.00", "2160.00"]),
    ],
)
def test_span_credits_opposite_commodities(ratio, expected):
    result = scan("span", firm(LONG_USD, SHORT_EUR), credits=(Credit("USD", "EUR", Decimal("0.4"), Decimal(ratio)),))
    assert [str(line.requirement) for line in result.lines] == expected


def test_no_credit_for_commodities_on_the_same_side():
    held = firm(LONG_USD, (4, SHORT_EUR[1]))
    assert scan("span", held, credits=(Credit("USD", "EUR", Decimal("0.4")),)).requirement == 6000


def test_exposure_serves_in_one_credit_only():
    credits = Credit("USD", "EUR", Decimal("0.4")), Credit("TX60", "EUR", Decimal("0.9"))
    result = scan("span", firm(LONG_USD, SHORT_EUR, (1, future(INDEX, 600))), credits=credits)
    assert result.requirement == 1440 + 2880 + 6000


def test_the_risk_of_volatility_earns_no_credit():
    def value(spot, volatility):
        return quantlib_value(True, spot, 1.2, 56, volatility) * 100_000

    price_risk = (value(1.236, 0.12) + value(1.236, 0.08) - value(1.2, 0.12) - value(1.2, 0.08)) / 2
    held = firm((-10, replace(CALL, volatility=Decimal("0.1"), price=Decimal("0.019"))), (40, SHORT_EUR[1]))
    line = scan("span", held, credits=(Credit("USD", "EUR", Decimal("0.5")),)).lines[1]
    assert float(line.terms["commodity_credit"]) == pytest.approx(price_risk / 2, abs=0.001)


def test_tims_offsets_only_inside_a_product_group():
    group = ProductGroup("Currencies", ("USD", "EUR"), Decimal("0.75"))
    result = scan("tims", firm(LONG_USD, SHORT_EUR, (-1, future(INDEX, 600))), product_groups=(group,))
    assert [(line.rule, line.requirement) for line in result.lines] == [
        ("tims_product_group", 3600 - Decimal("0.75") * 2400),
        ("tims_class_group", 6000),
    ]


@either
def test_an_option_on_a_negative_future_is_priced(method):
    contract = future(INDEX, -40)
    put = FutureOption(contract, Right.PUT, Decimal(-10), contract.expiry, Decimal("30.5"))
    # So deep in the money, it loses nearly as the future does: 5 % of 40, 200 times.
    assert 350 < scan(method, firm((-1, put))).requirement < 600


@either
@pytest.mark.parametrize(
    ("series", "cause"),
    [
        (option(SHARE, "call", 50, None), "no price"),
        (option(replace(SHARE, price=None), "call", 50, 2), "no price for ABC"),
        (option(replace(SHARE, margin_rate=None), "call", 50, 2), "no margin rate"),
        (option(SHARE, "call", 50, 51), "so high"),
        (option(SHARE, "put", 40, 41), "so high"),
        (option(SHARE, "call", 30, 1), "so low"),
        (option(SHARE, "call", 50, 2, -1), "past its expiry"),
        (option(replace(SHARE, price=Decimal(0)), "put", 50, 50), "underlying at 0"),
        (future(INDEX, None), "no price"),
        (future(INDEX, 0), "no range"),
        (future(INDEX, 600, -1), "past its expiry"),
    ],
)
def test_a_series_that_cannot_be_priced_makes_the_account_incomplete(method, series, cause):
    result = scan(method, firm((-1, series), (-1, CALL)))
    assert (result.requirement, result.equity, result.lines) == (None, None, ())
    assert cause in str(*result.gaps)


@either
def test_a_price_just_under_intrinsic_value_moves_with_the_underlying(method):
    assert scan(method, firm((-1, option(USD, "put", "1.40", "0.1950")))).requirement == 360


@either
def test_given_intervals_replace_margin_rates_and_none_is_never_zero(method):
    assert scan(method, firm(LONG_USD), intervals={"USD": Decimal("0.023633")}).requirement == Decimal("2835.96")
    assert "no margin interval for USD" in str(*scan(method, firm(LONG_USD), intervals={}).gaps)


@either
@pytest.mark.parametrize(
    "account",
    [
        firm((-1, CALL), kind=AccountType.CLIENT),
        firm((-1, CALL), (10_000, Holding(USD))),
        firm((-1, replace(CALL, clearing=Clearing.OCC))),
    ],
)
def test_an_account_that_is_not_eligible_keeps_the_strategy_rules(method, account):
    result = scan(method, account)
    assert result.to_json()["method"] == "strategy"
    assert result.requirement == result.strategy_requirement > 0
    assert "9002" not in [line.article for line in result.lines]
    assert "the strategy rules apply" in str(result.notes[0])


@either
def test_cash_and_positions_that_net_to_nothing_leave_an_account_eligible(method):
    result = scan(method, firm((-2, CALL), (5, Holding(USD)), (-5, Holding(USD)), cash=Decimal(1000)))
    assert (result.method, result.equity, result.strategy_requirement) == (method, 1000 - 300, 720)


@either
def test_rows_net_and_their_order_does_not_matter(method):
    put = option(USD, "put", "1.19", "0.01")
    rows = [(-7, CALL), (2, put), SHORT_EUR, (3, CALL)]
    assert scan(method, firm(*rows)).to_json() == scan(method, firm(SHORT_EUR, (2, put), (-4, CALL))).to_json()


@either
def test_a_special_requirement_is_added_and_a_covered_short_is_left_out(method):
    special = (SpecialRequirement(amount=Decimal(500)),)
    result = scan(method, firm((-2, CALL), (-5, CALL, Cover.ESCROW), special_requirements=special))
    assert result.requirement == scan(method, firm((-2, CALL))).requirement + 500
    assert (len(result.lines), result.equity) == (3, -300)


@either
def test_an_empty_account_requires_nothing(method):
    assert scan(method, firm()).requirement == 0


@either
def test_a_cover_that_is_not_valid_spares_nothing(method):
    assert scan(method, firm((-2, CALL, Cover.GUARANTEE))).requirement == scan(method, firm((-2, CALL))).requirement


def test_an_option_missing_from_the_exchange_s_table_is_scanned_alone():
    contract = future(INDEX, 600)
    call = FutureOption(contract, Right.CALL, Decimal(600), contract.expiry, Decimal(18), volatility=Decimal("0.2"))
    worst = 200 * (quantlib_value(True, 624, 600, 56, 0.24) - quantlib_value(True, 600, 600, 56, 0.2))
    assert float(charge_alone(call, True, Decimal("0.04"), DAY)) == pytest.approx(worst)
    with pytest.raises(IncompleteError):
        charge_alone(replace(call, price=None), True, Decimal("0.04"), DAY)
