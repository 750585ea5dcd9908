import csv
from io import BytesIO

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from margin.limits.reports.models import ImmediateReport
from tests.browsing import faults, sign_in
from tests.margin.limits.scenarios import calls, file, open_kinds, report_of

NAME = "=Côté <b>& fils"


def pdf_text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages).split())


@pytest.fixture
def version(desk, client):
    calls(desk, "A1", -1_600, name=NAME)
    client.force_login(desk.user("regulator"))
    return file(desk)


@pytest.mark.parametrize(
    ("language", "words"),
    [("en", ["Weekly position report", "Bearish 0 0 1,600"]), ("fr", ["Rapport hebdomadaire", "Baissier 0 0 1 600"])],
)
def test_the_pdf_in_either_language(client, version, language, words):
    text = pdf_text(client.get(f"{version.get_absolute_url()}?export=pdf&language={language}").getvalue())
    assert [word for word in [*words, NAME, "2 Test Street", version.digest[:16]] if word not in text] == []


def test_csv_and_excel_say_which_report_they_are(client, version):
    text = client.get(f"/api/v1/weekly-report-versions/{version.pk}/csv/").getvalue().decode("utf-8-sig")
    (row,) = csv.DictReader(text.splitlines())
    assert [row[name] for name in ("Participant", "Positions of", "Version", "Status", "Short, uncovered")] == [
        *("Alpha Securities", "2005-10-21", "1", "Filed", "1600")
    ]
    sheet = load_workbook(BytesIO(client.get(f"{version.get_absolute_url()}?export=xlsx").getvalue())).active
    assert [cell.data_type for cell in sheet[2] if cell.value == NAME] == ["s"]


def test_a_draft_says_so_and_the_regulator_is_shown_the_filing(desk, client, version):
    calls(desk, "A2", 777)
    address = report_of(desk.alpha).get_absolute_url()
    assert "777" not in pdf_text(client.get(f"{address}?export=pdf").getvalue())
    client.force_login(desk.user("officer"))
    text = pdf_text(client.get(f"{address}?export=pdf").getvalue())
    assert "draft, not filed" in text
    assert "Line added — 777" in text


def test_filing_through_the_api(desk, client):
    calls(desk, "A1", 600)
    client.force_login(desk.user("officer"))
    (report,) = client.get("/api/v1/weekly-reports/").json()["results"]
    draft = client.get(f"/api/v1/weekly-report-versions/{report['versions'][0]['id']}/").json()
    assert [line["long"] for line in draft["lines"]] == [600]
    address = f"/api/v1/weekly-reports/{report['id']}/file/"
    digests = ("another", draft["digest"], draft["digest"])
    assert [client.post(address, {"digest": each}, "application/json").status_code for each in digests] == [
        400,
        200,
        400,
    ]
    client.force_login(desk.user("regulator"))
    assert client.get("/api/v1/weekly-reports/market-totals/").json()["totals"][0]["contracts"] == 600


def test_an_immediate_report_reaches_the_regulator(desk, client):
    calls(desk, "A1", 50_000, address="")
    client.force_login(desk.user("officer"))
    fields = {
        "client": "C-A1",
        "underlying": desk.usd.pk,
        "side": "bullish",
        "reason": "attempting",
        "details": "Asked for more",
    }
    address = client.post("/immediate-reports/new/", fields).url
    assert open_kinds(desk.user("regulator")) == ["immediate_report"]
    assert not ImmediateReport.visible_to(desk.user("officer", desk.beta)).exists()
    text = pdf_text(client.get(f"{address}?export=pdf").getvalue())
    assert "50,000 contracts counted at this firm, where 75,000 were allowed" in text


def test_an_officer_files_and_the_regulator_opens_the_pdf(live_desk, page):
    calls(live_desk, "A1", 600, name="Léa Côté")

    def open_reports(role):
        sign_in(page, live_desk.user(role))
        page.locator("#sidebar").get_by_role("link", name="Position reports").click()

    open_reports("officer")
    page.get_by_role("link", name="Oct 21, 2005").click()
    page.get_by_role("cell", name="Léa Côté").wait_for()
    assert faults(page) == []
    page.get_by_role("link", name="File the report").click()
    page.get_by_label("I have reviewed this report").check()
    page.get_by_role("button", name="File the report").click()
    page.get_by_text("The report is filed.").wait_for()

    open_reports("regulator")
    page.get_by_role("link", name="Who has filed").click()
    with page.expect_download() as download:
        page.get_by_role("row", name="Alpha Securities").get_by_role("link", name="PDF").click()
    text = pdf_text(download.value.path().read_bytes())
    assert "Léa Côté" in text
    assert "by officer-alpha" in text


def test_a_blocked_report_says_why_and_offers_no_filing(desk, client):
    calls(desk, "A1", 600, address="")
    client.force_login(desk.user("officer"))
    page = client.get(report_of(desk.alpha).get_absolute_url()).text
    assert [words in page for words in ("has no address", "Enter the address of Client A1", "File the report")] == [
        True,
        True,
        False,
    ]
