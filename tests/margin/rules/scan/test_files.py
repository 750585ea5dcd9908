import io
import json
import zipfile
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from margin.portfolio.calculate import main
from margin.rules.engine import calculate
from margin.rules.instruments import AssetClass, Future, FutureOption, Right, Underlying
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.scan.assumptions import Assumptions, Method
from margin.rules.scan.engine import rescan
from margin.rules.scan.files import xml as xml_layout
from margin.rules.scan.files.matching import FileArrays
from margin.rules.scan.files.reading import read_stream
from margin.rules.scan.files.storage import file_from_json, file_to_json
from margin.rules.terms import fill
from tabular.problems import BadFile
from tests.margin.risk import span_files as files
from tests.margin.risk.books import USD, firm
from tests.margin.risk.span_files import leg, positional, rate, record, spread, tags, tier, xml

DAY = date(2025, 9, 12)


def future(symbol, expiry, unit, **more):
    underlying = Underlying(symbol, AssetClass.INDEX, Decimal(400), Decimal("0.05"), **more)
    return Future(underlying, date.fromisoformat(expiry), Decimal(unit), Decimal(400))


SP = future("SP", "2025-12-19", 500)
CALL = FutureOption(SP, Right.CALL, Decimal(410), SP.expiry, Decimal(8))
SEP, OCT, DEC, JUN = (future("GC", day, 100) for day in ("2025-09-26", "2025-10-29", "2025-12-29", "2026-06-26"))
PUT = FutureOption(DEC, Right.PUT, Decimal(3700), date(2025, 11, 24), Decimal("107.40"))
HEDGED = (1, SP), (-1, CALL), (-1, SEP)
SP_AGAINST_GOLD = leg("SP", 0, "A"), leg("GC", 0, "B")
CREDIT = {1: "6 ALL0002", 10: "0500000", 17: "XXXYSP    0010000A", 35: "XXXYGC    0010000B", 89: "01"}
either = pytest.mark.parametrize("text", [xml(), positional(), positional(wide=True)], ids=["xml", "pa2", "wide"])


def read(text):
    return read_stream(io.BytesIO(text.encode("latin-1") if isinstance(text, str) else text))


def scan(text, *held, day=DAY):
    """Also checks that each line's formula gives its amount, and that the stored part gives the same result."""
    account, arrays = firm(*held), FileArrays(read(text))
    strategy = calculate([account], RULEBOOKS["bourse-2006"], day)
    part = arrays.part_for(each.instrument for each in account.positions).file
    stored = FileArrays(file_from_json(json.loads(json.dumps(file_to_json(part)))))
    [result], [again] = (rescan(strategy, day, Method.SPAN, Assumptions(), file=each) for each in (arrays, stored))
    assert result.to_json() == again.to_json()
    for line in result.lines:
        figures = fill(line.formula, lambda code, terms=line.terms: f"({terms[code]})")
        worked = eval(figures.replace("×", "*").replace("−", "-"))
        assert worked == pytest.approx(float(line.stated), abs=0.01)
    return result


def parts(result, rule):
    return [(line.reference, line.stated) for line in result.lines if line.rule == f"span_{rule}"]


def inter(*spreads):
    return tags(interSpreads="".join(spreads))


@either
@pytest.mark.parametrize(
    ("held", "expected", "scenario"),
    [
        ([(1, SP)], 10_000, 13),
        ([(1, CALL)], 3_990, 14),
        ([(1, SP), (-1, CALL)], 6_620, 13),
        ([(1, SEP)], 16_000, 13),
        ([(1, SEP), (-1, OCT)], 300, 1),
        ([(-1, SEP), (1, JUN)], 1_000, 1),
    ],
)
def test_published_answers(text, held, expected, scenario):
    result = scan(text, *held)
    assert (result.requirement, result.lines[1].terms["worst_scenario"]) == (expected, scenario)


@either
def test_an_option_s_value_is_in_equity_and_not_in_the_requirement(text):
    short, long = scan(text, (-1, PUT)), scan(text, (1, PUT))
    assert (short.requirement, short.requirement - short.equity) == (12_878, 23_618)
    assert parts(short, "minimum") == [("GC", 35)]
    assert long.requirement - long.equity == -3_143


def test_arrays_for_one_unit_are_multiplied_by_the_lot():
    assert scan(xml(), (1, future("NIFTY", "2026-06-30", 65))).requirement == 65 * Decimal("2244.36")


@pytest.mark.parametrize(("method", "code", "expected"), [("NORMAL", "1", 15_425), ("SCANRANGE_CAP", "2", 16_120)])
def test_a_credit_between_commodities(method, code, expected):
    for text in (
        xml(sp=tags(wfprMeth=method), house=inter(spread(1, 50, *SP_AGAINST_GOLD, method="W"))),
        xml(sp=tags(wfprMeth=method), house=inter(spread(1, "0.5", *SP_AGAINST_GOLD, method="W"))),
        positional(record(CREDIT), record({1: "S SP", 9: "01", 83: code})),
    ):
        result = scan(text, *HEDGED)
        assert result.requirement == expected
        assert parts(result, "credit") == [("GC (SP)", 4_000), ("SP (GC)", 18_620 - expected)]
        assert scan(text, (1, SP), (1, SEP)).requirement == 26_000


def test_other_kinds_of_credit():
    flat = xml(house=inter(spread(1, 900, *SP_AGAINST_GOLD)))
    assert scan(flat, (2, SP), (-3, SEP)).requirement == 20_000 + 48_000 - 2 * 900
    each_leg = positional(record(CREDIT | {122: "Y", 123: "0100000", 130: "0250000"}))
    assert scan(each_leg, (1, SP), (-1, SEP)).requirement == 9_000 + 12_000
    # A long call's price risk is (3,380 + 3,990) / 2 - 75, but method 3 credits half a future's range.
    by_range = positional(record(CREDIT), record({1: "S SP", 9: "01", 83: "3"}))
    assert parts(scan(by_range, (1, CALL), (-1, SEP)), "credit")[1] == ("SP (GC)", 2_500)


def test_a_super_spread_takes_its_delta_before_the_months_do():
    held = (1, SP), (-2, SEP), (1, OCT)
    late, early = (scan(positional(record(CREDIT | {110: flag})), *held) for flag in "NS")
    assert late.requirement == early.requirement == 26_000 + 300 - 13_000
    held = (1, SP), (-1, SEP), (-1, JUN), (1, OCT)
    late, early = (scan(positional(record(CREDIT | {110: flag})), *held) for flag in "NS")
    assert (late.requirement, early.requirement) == (13_300, 14_000)


def test_a_credit_that_is_not_computed_is_named_and_leaves_the_figure_higher():
    scanning = tags(sSpread=tags(spread=1, sLeg=tags(cc="SP")) + tags(sLeg=tags(cc="GC")))
    for text in (
        xml(house=inter(scanning, spread(2, 50, *SP_AGAINST_GOLD, method="W"))),
        positional(record(CREDIT | {1: "6 ALL0001", 89: "04"}), record(CREDIT)),
    ):
        result = scan(text, *HEDGED)
        assert result.requirement == 22_620
        assert "scanning-based" in str(result.notes[-1])
        assert len(scan(text, (1, SP)).notes) == 1


@either
def test_months_are_spread_before_tiers_and_an_option_counts_in_its_future_s_month(text):
    result = scan(text, (3, SEP), (-2, OCT), (-2, JUN))
    assert parts(result, "month_spread") == [
        ("GC 2025-09 / 2025-10", 600),
        ("GC 2025-09…2025-12 / 2026-01…2026-12", 1_000),
    ]
    assert result.requirement == 17_600
    assert parts(scan(text, (1, PUT), (1, JUN)), "month_spread")[0][1] == 500


def test_a_butterfly_and_a_tier_against_itself():
    wings = leg("GC", "202509", "A"), leg("GC", "202510", "B", 2), leg("GC", "202512", "A")
    text = xml(gold=spread(1, 70, *wings) + spread(2, 400, leg("GC", 0, "A"), leg("GC", 0, "B")))
    assert scan(text, (-2, SEP), (3, OCT), (-1, DEC)).requirement == 70 + 400


def test_the_spot_month():
    spot = record({1: "4 GC", 9: "1001", 13: "01202509", 21: "0000020", 28: "0000150"})
    for text in (
        xml(gold=files.GOLD_SPREADS + tags(spotRate=tags(r=1, pe="202509", sprd=20, outr=150))),
        positional(gold=(*files.GOLD_RECORDS[:3], spot)),
    ):
        assert scan(text, (3, SEP), (-1, OCT)).requirement == 32_000 + 300 + 20 + 2 * 150


def test_scan_tiers_do_not_offset():
    for text in (
        xml(gold=tags(scanTiers=tier(1, "202509", "202509") + tier(2, "202510", "202612"))),
        positional(gold=[record({1: "S GC", 9: "1002", 13: "01202509202509", 27: "02202510202612"})]),
    ):
        assert scan(text, (1, SEP), (-1, OCT)).requirement == 32_000


@pytest.mark.parametrize(("method", "code", "count"), [("GROSS", "2", 5), ("MAX", "1", 3)])
def test_the_minimum(method, code, count):
    for text in (
        xml(gold=tags(somMeth=method, somTiers=tags(tier=tags(tn=0) + rate(90_000)))),
        positional(gold=[record({1: "4 GC", 9: "01", 63: "0090000", 79: code})]),
    ):
        assert scan(text, (-2, PUT), (-3, replace(PUT, right=Right.CALL))).requirement == count * 90_000


def test_exponents_factors_and_delta_scaling():
    assert scan(positional(power=1), (2, SEP), (-1, OCT)).requirement == 163_000
    assert scan(positional(gold=[record({1: "4 GC", 9: "01", 70: "120100135"})]), (1, SEP)).requirement == 19_200
    half = record({1: "B XXXGC", 16: "FUT202510", 86: "005000"})
    assert scan(positional(half), (1, SEP), (-1, OCT)).requirement == 150
    classes = tags(pbRateDef=tags(r=1, isCust=1, acctType="S")) + tags(pbRateDef=tags(r=2, isCust=0, acctType="M"))
    derived = xml(gold=tags(adjRate=tags(r=2, baseR=1, val="1.1")), house=classes)
    assert scan(derived, (1, SEP)).requirement == 17_600


def test_a_foreign_currency():
    assert scan(xml(currency="USD"), (1, future("GC", "2025-09-26", 100, currency=USD))).requirement == 19_200
    conversion = tags(curConv=tags(fromCur="USD", toCur="CAD", factor="1.5"))
    assert scan(xml(currency="USD", house=conversion), (1, SEP), (-1, OCT)).requirement == 450


@pytest.mark.parametrize(
    ("text", "held", "cause"),
    [
        (xml(), future("SI", "2025-09-26", 100), "no array"),
        (positional(), future("GC", "2025-11-26", 100), "no array"),
        (xml(), replace(CALL, strike=Decimal(415)), "no array"),
        (positional(), replace(CALL, right=Right.PUT), "no array"),
        (positional(), replace(OCT, unit=Decimal(10)), "the risk file's is 100"),
        (xml(), replace(CALL, price=None), "no price"),
        (xml(currency="USD"), OCT, "no exchange rate"),
        (xml().replace("<pfId>1</pfId><sc>", "<pfId>9</pfId><sc>"), SP, "no combined commodity"),
        (xml(gold=spread(1, 5, leg("GC", 0, "A"), leg("GC", 0, "B"), method="P")), OCT, "chargeMeth = P"),
        (positional().replace("002001  ", "002001 C"), CALL, "P 41 = C"),
    ],
    ids=range(10),
)
def test_what_the_file_cannot_margin_is_incomplete(text, held, cause):
    result = scan(text, (1, SEP), (-1, held))
    assert result.requirement is None
    assert cause in " ".join(map(str, result.gaps))


def test_day_codes_tell_contracts_apart():
    weekly = files.futures(1, "SP", 500, files.FUTURE, "20251205") + files.futures(2, "SP", 500, files.GOLD, "20251219")
    text = files.span_file(weekly, files.commodity("SP", 1, 2))
    assert scan(text, (1, SP)).requirement == 16_000
    assert "no array" in str(*scan(text, (1, replace(SP, expiry=date(2025, 12, 12)))).gaps)
    assert "only contract of that month" in str(scan(xml(), (1, replace(SP, expiry=date(2025, 12, 18)))).notes[-1])


def test_a_file_of_another_day_is_said_to_be():
    assert "not of the business day" in str(scan(xml(), (1, SP), day=date(2025, 9, 15)).notes[1])


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


@either
def test_zipped(text):
    assert read(zipped(day=text)) == read(text)


def test_options_read_alike_in_any_form(monkeypatch):
    def arrays(text):
        return [{key: series.array(key) for key in series.arrays} for series in read(text).series]

    plain = arrays(xml())
    hidden = tags(opt=tags(o="C", k=1) + files.ra(files.CALL))
    assert arrays(xml().replace("><", ">\r\n <")) == plain
    assert arrays(xml().replace("<opt>", "<opt><name>é</name>").replace('"1.0"', '"1.0" encoding="latin1"')) == plain
    assert arrays(xml().replace("<opt>", f"<!-- {hidden} --><opt>")) == plain
    assert arrays(xml(house=inter(tags(dSpread=tags(spread="", rate=tags(r="", val="")))))) == plain
    monkeypatch.setattr(xml_layout, "_CHUNK", 450)
    assert arrays(xml()) == plain


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not a SPAN file"),
        (positional().replace("U2", "UP"), "not a SPAN file"),
        ("<html></html>", "not a whole SPAN file"),
        (xml()[:-40], "not a whole SPAN file"),
        (xml().replace("<spanFile>", '<!DOCTYPE spanFile [<!ENTITY a "1">]><spanFile>'), "not a whole SPAN file"),
        (xml().replace("<a>610</a>", ""), "sixteen losses"),
        (xml().replace("<a>610</a>", "<a>NaN</a>"), "sixteen losses"),
        (xml().replace("<o>P</o>", "<o>C</o>"), "twice"),
        (xml().replace("<pe>202510</pe><ra>", "<pe>202509</pe><ra>"), "twice"),
        (xml().replace("<i>1</i>", "<i>0</i>"), "Leg/i"),
        (xml().replace("20250912", "20251312"), "business day"),
        (positional(*files.array_records("SP", "202512", files.FUTURE)), "twice"),
        (positional().rsplit("82XXX", 1)[0], "one of its two records"),
        (positional().replace("00610+", "006x0+"), "sixteen losses"),
        (positional().replace("0000300", "00003x0"), "Row 10, column 14"),
        (zipped(one=xml(), two=xml()), "one risk file"),
        (zipped(one=xml())[:200], "cannot be read"),
    ],
    ids=range(17),
)
def test_a_bad_file_is_refused(content, cause):
    with pytest.raises(BadFile) as refusal:
        read(content)
    assert cause in str(refusal.value)


def test_the_command(tmp_path, capsys):
    book, file = tmp_path / "book.csv", tmp_path / "day.zip"
    book.write_text(
        "account,account_type,kind,class,underlying,quantity,expiry,price,unit\n"
        "F,firm,future,index,GC,1,2025-09-26,3649,100\nF,firm,future,index,GC,-1,2025-10-29,3657,100\n"
    )
    arguments = [str(book), "--date", str(DAY), "--risk-file", str(file)]
    assert main([*arguments, "--method", "span"]) == 2
    assert "day.zip: The risk file cannot be read" in capsys.readouterr().err
    file.write_bytes(zipped(day=positional()))
    assert main([*arguments, "--method", "span"]) == 0
    shown = capsys.readouterr().out
    assert "GC 2025-09 / 2025-10" in shown
    assert "300.00" in shown
    with pytest.raises(SystemExit):
        main(arguments)
