import io
import tracemalloc
import zipfile
from argparse import ArgumentParser
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from tabular import problems
from tabular.columns import Choice, Column, Date, Number, PerCent
from tabular.conventions import Conventions
from tabular.problems import BadFile
from tabular.reader import Table
from tabular.wording import Percent
from tests.tabular.forms import FORMS, saved, xls, xlsx

COLUMNS = [
    Column("account", fr=("Numéro de compte",), required=True),
    Column("kind", Choice({"call": ("achat",), "put": ("vente",)})),
    Column("quantity", Number(), fr=("Quantité",), required=True),
    Column("price", Number()),
    Column("expiry", Date()),
    Column("margin_rate", PerCent()),
]
KEYS = [column.key for column in COLUMNS]
ROWS = [
    ["Hélène, inc.", "call", Decimal(-1200), Decimal("1.205"), date(2006, 4, 3), Percent("2.9")],
    ["007", "put", Decimal(3), Decimal("0.07"), date(2005, 12, 16), Percent(100)],
    ["NA", None, Decimal("1234567.5"), None, None, Percent("0.3")],
]


def table(content, **stated):
    return Table(content.encode() if isinstance(content, str) else content, COLUMNS, Conventions(**stated))


def column(content, key, **stated):
    read = table(content, **stated)
    values = [row.values[key] for row in read]
    read.check()
    return values


def refusal(content, **stated):
    with pytest.raises(BadFile) as raised:
        column(content, "account", **stated)
    return str(raised.value)


def notes(content):
    read = table(content)
    list(read)
    return " ".join(map(str, read.notes))


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_rows(form):
    read = table(FORMS[form]([KEYS, *ROWS]))
    assert [list(row.values.values()) for row in read] == ROWS
    assert read.problems == []


def test_each_fault_has_its_row_and_column_and_the_sound_rows_go_on():
    read = table("Title\n\nNuméro Compte,QUANTITE,kind\nA,x,swap\nB,1,Achat\n,2,\n")
    assert [(row.number, row.values["kind"]) for row in read] == [(5, "call")]
    assert list(map(str, read.problems)) == [
        "Row 4, column QUANTITE (quantity): “x” is not a number.",
        "Row 4, column kind: “swap” is not one of: call, put.",
        "Row 6, column Numéro Compte (account): A value is required.",
    ]


class TestConventions:
    def test_a_lone_ambiguous_number_is_refused_until_stated(self):
        content = 'account,quantity\nA,"1,200"\n'
        assert "ambiguous: it may be 1.2 or 1200" in refusal(content)
        assert column(content, "quantity", decimal_mark="point") == [1200]
        assert column(content, "quantity", decimal_mark="comma") == [Decimal("1.2")]

    @pytest.mark.parametrize(("price", "quantity"), [("1.70", 1200), ("1,70", Decimal("1.2"))])
    def test_a_later_row_settles_a_number(self, price, quantity):
        content = "account;quantity;price\nA;1,200;\n" + "B;1;\n" * 500 + f"C;1;{price}\n"
        assert column(content, "quantity")[0] == quantity
        assert "other numbers show" in notes(content)

    def test_a_file_that_uses_both_marks_settles_nothing(self):
        assert "ambiguous" in refusal("account;quantity;price\nA;1,200;1.70\nB;1;1,70\n")

    def test_a_point_among_decimal_commas_is_not_taken_for_thousands(self):
        assert "ambiguous" in refusal("account;quantity;price\nA;1;1,70\nB;1;1.205\n")
        assert column("account;quantity;price\nA;1;2.001,70\nB;1;1.205\n", "price")[1] == 1205

    def test_text_is_no_evidence(self):
        assert "ambiguous" in refusal("account;quantity\n1.5;1,200\n")

    def test_a_workbooks_own_numbers_are_neither_ambiguous_nor_evidence(self):
        assert column(xlsx([KEYS, ["A", None, "1,5", 1.205]]), "price", decimal_mark="comma") == [Decimal("1.205")]
        assert "ambiguous" in refusal(xlsx([KEYS, ["A", None, "1,200", 1.5]]))

    @pytest.mark.parametrize(("other", "day"), [("16/12/2005", date(2006, 4, 3)), ("12/16/2005", date(2006, 3, 4))])
    def test_another_date_settles_the_order(self, other, day):
        assert column(f"account,quantity,expiry\nA,1,03/04/2006\nB,1,{other}\n", "expiry")[0] == day

    @pytest.mark.parametrize("others", ["", "B,1,2005-12-16\n", "B,1,16/12/2005\nC,1,12/16/2005\n"])
    def test_an_unsettled_date_is_refused(self, others):
        assert "Row 2, column expiry: “03/04/2006” is ambiguous" in refusal(
            f"account,quantity,expiry\nA,1,03/04/2006\n{others}"
        )

    def test_the_command_line_states_them(self):
        parser = ArgumentParser()
        Conventions.add_arguments(parser)
        options = parser.parse_args(["--date-order", "dmy", "--map", "Cpte=account", "--map", "Note="])
        stated = Conventions.from_options(vars(options))
        assert stated == Conventions(date_order="dmy", mapping={"Cpte": "account", "Note": ""})


class TestHeaders:
    def test_a_missing_column_is_named_and_can_be_mapped(self):
        assert "column account: The column is missing" in refusal("Cpte,quantity\nA,1\n")
        assert column("Cpte,quantity\nA,1\n", "account", mapping={"CPTE": "account"}) == ["A"]

    def test_two_headers_for_one_column_are_refused(self):
        content = "account,quantity,Quantité\nA,1,2\n"
        assert "Both “quantity” and “Quantité”" in refusal(content)
        assert column(content, "quantity", mapping={"quantity": ""}) == [2]

    def test_a_remark_is_ignored_unless_it_changes_the_figures(self):
        assert column("account,Quantity / Quantité,Margin rate (%)\nA,1,3\n", "margin_rate") == [3]
        assert "column quantity" in refusal("account,Quantity (000s)\nA,1\n")

    def test_all_that_is_left_out_is_told(self):
        told = notes("Report\naccount,quantity,Remarks\nA,1,x\naccount,quantity,Remarks\nB,2,y\nTotal,3,\n")
        assert "headers are on row 2" in told
        assert "not read: Remarks" in told
        assert "row numbers: 4, 6" in told


class TestRows:
    def test_a_name_is_not_a_total(self):
        content = "account,kind,quantity\nTotal,call,1\nTotal Energy,,2\nGrand total :,,3\n"
        assert column(content, "account") == ["Total", "Total Energy"]

    @pytest.mark.parametrize("total", ["-2", "8", "2"])
    def test_a_total_may_be_net_or_gross_or_a_count(self, total):
        assert "add up" not in notes(f"account,quantity\nA,3\nB,-5\nTotal,{total}\n")

    def test_subtotals_may_be_nested_and_one_that_disagrees_is_told(self):
        content = "account,quantity\nA,30\nSubtotal,30\nB,50\nB,10\nSubtotal,60\nGrand total,{}\n"
        assert "add up" not in notes(content.format(90))
        assert "Row 7 gives a total of 95 for quantity, but its rows add up to 90" in notes(content.format(95))

    def test_a_bad_row_is_not_passed_off_as_a_total(self):
        assert "Row 2, column quantity" in refusal("account,kind,quantity\nTotal Energy,,x\n")

    def test_an_unquoted_decimal_comma_does_not_shift_the_row(self):
        assert "Row 2: “70” is beyond the last header" in refusal("account,quantity,price\nA,1,1,70\n")

    def test_nor_does_it_hide_under_a_trailing_delimiter(self):
        assert "beyond the last header" in refusal("account,quantity,price,\nA,1,1,70,\n")

    @pytest.mark.parametrize("rest", ["B,2,\n", 'B,2,"also open\nC,3,\n'])
    def test_an_open_quotation_mark_swallows_no_row(self, rest):
        assert "Row 2: A quotation mark" in refusal(f'account,quantity,remarks\nA,1,"open\n{rest}')

    def test_quoted_lines_and_excels_way_of_keeping_zeros(self):
        assert column('account,quantity\n"A\nB",1\n="007",2\n5" disk,3\n', "account") == ["A\nB", "007", '5" disk']


class TestEncodings:
    def test_one_stray_byte_does_not_garble_a_utf8_file(self):
        assert "Row 3: This is neither" in refusal("account,quantity\nHélène,1\n".encode() + b"Zo\xeb,1\n")

    @pytest.mark.parametrize(("name", "encoding"), [("André", "mac-roman"), ("Hélène", "cp863"), ("Ольга", "cp1251")])
    def test_another_code_page_is_refused_until_stated(self, name, encoding):
        content = f"account,quantity\n{name},1\n".encode(encoding)
        assert "state its encoding" in refusal(content)
        assert column(content, "account", encoding=encoding) == [name]

    def test_french_punctuation_is_windows_1252(self):
        content = "account,quantity\n«\xa0Œuvres créées\xa0» — l’été…,1\n".encode("cp1252")
        assert column(content, "account") == ["« Œuvres créées » — l’été…"]

    @pytest.mark.parametrize("content", [b"", b"\n \n", b"\x89PNG\r\n\x1a\n\0\0", b"PK\x03\x04cut", b"\xff\xfea\0b"])
    def test_what_is_no_table_is_refused(self, content):
        assert any(cause in refusal(content) for cause in ("empty", "neither", "damaged"))

    def test_a_web_page_named_xls(self):
        assert "web page" in refusal("<html><table><tr><td>account</td></tr></table></html>")

    def test_a_missing_file(self, tmp_path):
        with pytest.raises(BadFile, match="cannot be opened"):
            Table(tmp_path / "absent.csv", COLUMNS)


class TestWorkbooks:
    def book(self, value, number_format="General", key="price"):
        book = openpyxl.Workbook()
        row = {"account": "A", "quantity": 1, key: value}
        book.active.append(list(row))
        book.active.append(list(row.values()))
        book.active.cell(2, list(row).index(key) + 1).number_format = number_format
        return saved(book)

    @pytest.mark.parametrize("save", [xlsx, xls])
    def test_two_sheets_with_the_table_need_a_choice(self, save):
        content = save([KEYS, ROWS[0]], [KEYS, ROWS[1]], [KEYS])
        assert "Several sheets hold such a table: Sheet1, Sheet2." in refusal(content)
        assert column(content, "account", sheet="sheet2") == ["007"]
        assert "no sheet “x”" in refusal(content, sheet="x")

    def test_formats_carry_meaning(self):
        assert column(self.book(7, "000", "account"), "account") == ["007"]
        assert column(self.book(123, "000\\-00", "account"), "account") == ["001-23"]
        assert column(self.book(1, "0%", "margin_rate"), "margin_rate") == [100]
        assert column(self.book(1, '0" %"', "margin_rate"), "margin_rate") == [1]
        assert "ambiguous" in refusal(self.book(0.03, key="margin_rate"))

    def test_binary_noise_is_dropped(self):
        assert column(self.book(0.1 + 0.2), "price") == [Decimal("0.3")]

    @pytest.mark.parametrize("value", ["#DIV/0!", "=1+1"])
    def test_a_cell_without_a_value_is_not_empty(self, value):
        assert "Row 2, column price: The cell has no value" in refusal(self.book(value))

    def test_a_wrong_declared_size_hides_no_row(self):
        packed = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(xlsx([KEYS, *ROWS]))) as old, zipfile.ZipFile(packed, "w") as new:
            for name in old.namelist():
                new.writestr(name, old.read(name).replace(b'ref="A1:F4"', b'ref="A1:F2"'))
        assert len(column(packed.getvalue(), "account")) == 3


class TestLimits:
    @pytest.mark.parametrize(
        ("limit", "form", "cause"),
        [
            ("MAX_BYTES", "clean", "larger than"),
            ("MAX_ROWS", "clean", "more than 2 rows"),
            ("MAX_ROWS", "xlsx", "more than 2 rows"),
            ("MAX_UNPACKED_BYTES", "xlsx", "Unpacked"),
        ],
    )
    def test_beyond_a_limit(self, monkeypatch, limit, form, cause):
        monkeypatch.setattr(problems, limit, 2)
        assert cause in refusal(FORMS[form]([KEYS, *ROWS]))

    @pytest.mark.parametrize("length", [10_001, 200_000, 2_000_000])
    def test_a_long_cell(self, length):
        assert "Row 2: A cell is longer" in refusal(f"account,quantity\n{'x' * length},1\n")

    def test_reading_stops_at_too_many_errors(self, monkeypatch):
        monkeypatch.setattr(problems, "MAX_PROBLEMS", 3)
        assert refusal("account,quantity\n" + "A,x\n" * 10).endswith(
            "Row 4: Reading stopped here: there are too many errors."
        )

    def test_memory_does_not_grow_with_the_file(self, tmp_path):
        def peak(rows):
            path = tmp_path / "long.csv"
            path.write_text("account,quantity\n" + "".join(f"{number:0100},1\n" for number in range(rows)))
            tracemalloc.start()
            try:
                assert sum(1 for _ in Table(path, COLUMNS)) == rows
                return tracemalloc.get_traced_memory()[1]
            finally:
                tracemalloc.stop()

        assert peak(24_000) < 1.2 * peak(16_000)
