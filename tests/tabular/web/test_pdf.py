from io import BytesIO

from django.utils import translation
from pypdf import PdfReader

from tabular.web.pdf import Document
from tabular.wording import Money


def pages_of(document):
    return [page.extract_text() for page in PdfReader(BytesIO(document.render())).pages]


def test_users_text_is_never_markup():
    text = '<font size="40">A & B</b>'
    document = Document(text, text)
    document.paragraph(text)
    document.facts([(text, text)])
    document.table([text], [[text]])
    assert pages_of(document)[0].count(text) == 8


def test_a_long_table_repeats_its_header_on_numbered_pages_and_loses_no_row():
    document = Document("Statement")
    document.table(["Account", "Requirement"], [[f"N{row}-", Money(row)] for row in range(120)], figures=[1])
    pages = pages_of(document)
    assert len(pages) > 2
    assert all(
        "Requirement" in page and f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1)
    )
    assert all("".join(pages).count(f"N{row}-") == 1 for row in range(120))


def test_a_cell_taller_than_a_page_goes_on_to_the_next():
    document = Document("Statement")
    document.facts([("Address", "line\n" * 200)])
    assert "".join(pages_of(document)).count("line") == 200


def test_french_figures_and_narrow_spaces_have_their_glyphs():
    with translation.override("fr"):
        document = Document("État")
        document.paragraph(Money("-1234567.5"))
        document.paragraph("1\u202f000 œ")
        text = " ".join(pages_of(document)[0].split())
    assert "−1 234 567,50 $" in text
    assert "1 000 œ" in text
