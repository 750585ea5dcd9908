"""Numbers, dates, times, sides and symbols, one cell at a time."""

from datetime import date, time
from decimal import Decimal

import pytest
from babel.dates import format_date
from babel.numbers import format_decimal
from hypothesis import given, settings
from hypothesis import strategies as st

from tabular.columns import Date, Number, PerCent, Text, Time, WholeNumber, YesNo
from tabular.conventions import Conventions
from tabular.notation import Notation
from tabular.problems import BadValue
from tabular.sides import signed_quantity
from tabular.symbols import OptionSymbol, Symbol

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)
amounts = st.decimals(-(10**11), 10**11, places=4)
days = st.dates(date(1971, 1, 1), date(2069, 12, 31))
DECEMBER = date(2005, 12, 16)


def read(cell_type, text, **stated):
    return cell_type.read(text, Notation(Conventions(**stated)), "column")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 234,56", "1234.56"),
        ("1\u202f234,56", "1234.56"),
        ("1,234.56", "1234.56"),
        ("1.234,56", "1234.56"),
        ("1,234,567", "1234567"),
        ("1'234.5", "1234.5"),
        ("(500)", "-500"),
        ("($1,500.00)", "-1500"),
        ("(75 $)", "-75"),
        ("−500", "-500"),
        ("500-", "-500"),
        ("-$5", "-5"),
        ("$-5", "-5"),
        ("+5", "5"),
        ("75 $", "75"),
        ("75,5 $ CA", "75.5"),
        ("CAD 75", "75"),
        (".5", "0.5"),
        ("0,125", "0.125"),
        ("1234,567", "1234.567"),
        ("1.205", "1.205"),
        ("1.2E+03", "1200"),
        ("１２０", "120"),
    ],
)
def test_numbers(text, value):
    assert read(Number(), text) == Decimal(value)


@pytest.mark.parametrize(
    "text",
    [
        "NaN",
        "inf",
        "n/a",
        "-",
        ".",
        "$",
        "1,23,4",
        "12 34",
        "1.2.3",
        "--5",
        "(-5)",
        "-5-",
        "5$5",
        "1_000",
        "0x10",
        "10²",
        "½",
        "75 ¢",
        "5 US$",
        "5 €",
        "3%",
        "1e999",
        "1e13",
        "about 5",
    ],
)
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(BadValue):
        read(Number(), text)


@seeded
@given(
    amounts, st.sampled_from(["en_CA", "fr_CA", "de_DE"]), st.sampled_from(["#,##0.0000", "#,##0.0000;(#)", "0.0000"])
)
def test_a_number_reads_back_from_any_locale(value, locale, pattern):
    assert read(Number(), format_decimal(value, pattern, locale=locale)) == value


@seeded
@given(st.integers(-(10**9), 10**9), st.integers(0, 4), st.sampled_from([("en_CA", "point"), ("fr_CA", "comma")]))
def test_a_number_is_read_rightly_or_refused_until_its_mark_is_stated(digits, places, convention):
    value, (locale, mark) = Decimal(digits).scaleb(-places), convention
    text = format_decimal(value, "#,##0.####", locale=locale)
    assert read(Number(), text, decimal_mark=mark) == value
    try:
        unaided = read(Number(), text)
    except BadValue as error:
        unaided = "ambiguous" if "ambiguous" in str(error.cause) else error
    assert unaided in (value, "ambiguous")


@seeded
@given(st.text("0123456789 ,.-+()$%eE/:hTCP−٣", max_size=14) | st.text(max_size=8))
def test_any_text_is_read_or_refused_with_a_cause(text):
    for cell_type in (Number(places=2), WholeNumber(), PerCent(), Date(), Time(), Symbol(), YesNo()):
        try:
            outcome = read(cell_type, text)
        except BadValue as error:
            outcome = str(error.cause)
        assert outcome is not None


def test_a_stated_mark_refuses_the_other():
    with pytest.raises(BadValue, match="stated"):
        read(Number(), "1.50", decimal_mark="comma")


@pytest.mark.parametrize(
    ("cell_type", "text", "cause"),
    [
        (WholeNumber(), "1.5", "whole"),
        (Number(positive=True), "0", "above zero"),
        (Number(minimum=0), "-1", "least"),
        (Number(places=2), "0.125", "decimals"),
        (PerCent(), "0.03", "ambiguous"),
        (PerCent(), "3 $", "not a percentage"),
        (Text(3), "abcd", "longer"),
        (Text(), "a\x07", "control"),
        (YesNo(), "-1", "neither"),
        (Date(), "03/04/2006", "ambiguous"),
        (Date(), "38702", "day number"),
        (Date(), "2005-02-30", "not a date"),
        (Date(), "Dec 2005", "not a date"),
        (Date(), "2005-12-16T02:00:00Z", "not a date"),
        (Time(), "25:00", "not a time"),
        (Symbol(), "USX 051316C120.00", "not an option symbol"),
    ],
)
def test_refusals_name_their_cause(cell_type, text, cause):
    with pytest.raises(BadValue, match=cause):
        read(cell_type, text)


@pytest.mark.parametrize(
    ("text", "value"), [("3", "3"), ("3%", "3"), ("3,0 %", "3"), ("0.3%", "0.3"), ("3,125 %", "3.125"), ("0.5", "0.5")]
)
def test_per_cent(text, value):
    assert read(PerCent(), text) == Decimal(value)


@pytest.mark.parametrize(
    "text",
    [
        *("2005-12-16", "2005/12/16", "20051216", "2005-12-16 00:00:00", "2005-12-16T00:00:00Z", "16.12.2005"),
        *("12/16/2005", "16-Dec-2005", "16-DEC-05", "16DEC2005", "16 déc. 2005", "Dec 16th, 2005"),
        "le vendredi 16 décembre 2005",
    ],
)
def test_dates(text):
    assert read(Date(), text) == DECEMBER


@seeded
@given(days, st.sampled_from(["en_CA", "fr_CA", "fr_FR", "en_GB"]), st.sampled_from(["medium", "long", "full"]))
def test_a_date_reads_back_from_either_language(day, locale, length):
    assert read(Date(), format_date(day, length, locale=locale)) == day


@seeded
@given(days, st.sampled_from([("dmy", "%d/%m/%Y"), ("mdy", "%m/%d/%Y"), ("dmy", "%d-%m-%y"), ("ymd", "%y/%m/%d")]))
def test_a_date_in_figures_is_read_rightly_or_refused_until_its_order_is_stated(day, convention):
    order, pattern = convention
    assert read(Date(), day.strftime(pattern), date_order=order) == day
    try:
        unaided = read(Date(), day.strftime(pattern))
    except BadValue as error:
        unaided = "ambiguous" if "ambiguous" in str(error.cause) else error
    assert unaided in (day, "ambiguous")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("9:30", time(9, 30)),
        ("14 h 05", time(14, 5)),
        ("12:00:01 a.m.", time(0, 0, 1)),
        ("2:30 PM", time(14, 30)),
        ("09:30:05,25", time(9, 30, 5, 250000)),
    ],
)
def test_times(text, value):
    assert read(Time(), text) == value


@pytest.mark.parametrize(
    "text", ["USX 051216C120.50", "usx051216c120,5", "USX   051216C00120500", "USX051216C00120500"]
)
def test_option_symbols(text):
    assert read(Symbol(), text) == OptionSymbol("USX", DECEMBER, "call", Decimal("120.5"))


def test_an_adjusted_root_keeps_its_digit_and_a_ticker_is_no_option():
    assert read(Symbol(), "NA1   051216P00060000") == OptionSymbol("NA1", DECEMBER, "put", Decimal(60))
    assert read(Symbol(), "NA") == "NA"


def test_a_symbol_refuses_a_row_that_contradicts_it():
    with pytest.raises(BadValue, match="says call, not put"):
        read(Symbol(), "USX 051216C120.00").fill({"kind": "put"})


def quantity(**given):
    return signed_quantity(dict.fromkeys(["quantity", "side", "long", "short"]) | given)


@pytest.mark.parametrize(
    ("row", "signed"),
    [
        ({"quantity": -5}, -5),
        ({"quantity": 5, "side": "short"}, -5),
        ({"quantity": -5, "side": "short"}, -5),
        ({"quantity": 5, "side": "long"}, 5),
        ({"short": 5}, -5),
        ({"short": -5, "long": 0}, -5),
        ({"long": 7, "short": 5, "quantity": 2}, 2),
    ],
)
def test_signed_quantities(row, signed):
    assert quantity(**row) == signed


@pytest.mark.parametrize(
    "row", [{}, {"quantity": -5, "side": "long"}, {"long": 5, "quantity": 4}, {"long": 5, "side": "short"}]
)
def test_a_missing_or_contradictory_quantity_is_refused(row):
    with pytest.raises(BadValue):
        quantity(**row)


@pytest.mark.parametrize(
    "text",
    [
        *("2026-11-23 17:05 GMT-05:00", "2026-11-23T23:05:00-0500", "2026-11-23T21:00:00Z", "20261123;170500"),
        *("Nov 23, 2026 at 5:05:00 pm ET", "Nov-23-2026 5:05 p.m ET", "20261123160000.000[-5:EST]"),
        "23 novembre 2026 à 17 h 05",
    ],
)
def test_a_date_with_a_time_and_a_zone(text):
    assert Date().read(text, Notation(), "") == date(2026, 11, 23)
