import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.uploads.catalogue import kinds
from accounts.uploads.models import Upload
from tabular.reader import Table
from tests.accounts.uploads.sending import POSITIONS, held, keep, send
from tests.desk import DAY, PASSWORD


@pytest.fixture
def officer(desk, client):
    desk.account("A1")
    client.force_login(desk.user("officer"))
    return desk.user("officer")


def test_an_officer_maps_a_header_states_the_mark_and_applies(live_desk, page):
    live_desk.account("A1")
    page.goto(reverse("uploads:new", args=["positions"]))
    page.get_by_label("Username").fill(live_desk.user("officer").username)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_label("Password").press("Enter")
    content = b"Dossier;Symbole;Qt\xe9\nA1;USX 051216C120.00;-1,200\n"
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "jour.csv", "mimeType": "text/csv", "buffer": content}
    )
    page.locator("#id_date").fill("2005-10-21")
    page.get_by_role("button", name="Check the file").click()
    page.get_by_text("The column is missing").wait_for()

    for label, choice, outcome in [
        ("Dossier", "account", "is ambiguous"),
        ("Decimal mark", "point", "This is a preview"),
    ]:
        page.get_by_role("link", name="Change import settings").click()
        page.get_by_label(label).select_option(choice)
        page.get_by_role("button", name="Check again").click()
        page.get_by_text(outcome).wait_for()
    assert held() == []

    page.get_by_role("button", name="Apply the file").click()
    page.get_by_text("The whole file was applied.").wait_for()
    assert held() == ["A1: -1200 USX 051216C120.00"]


def test_errors_are_shown_and_downloaded_as_text(client, officer):
    upload = send("positions", "account,symbol,quantity\n<b>x</b>,USD,1\nA1,USD,=1+1\n", officer, date=DAY)
    assert "“&lt;b&gt;x&lt;/b&gt;” is not on record" in client.get(upload.get_absolute_url()).text
    workbook = client.get(reverse("uploads:errors", args=[upload.pk]), {"format": "xlsx"}, HTTP_ACCEPT_LANGUAGE="fr")
    rows = list(openpyxl.load_workbook(io.BytesIO(workbook.getvalue())).active.values)
    assert [row[:2] for row in rows] == [("Ligne", "Colonne"), (2, "account"), (3, "quantity")]
    assert rows[2][2] == "«\xa0=1+1\xa0» n’est pas un nombre."


def test_a_models_refusal_of_an_english_sender_is_read_in_french(desk, client, officer):
    upload = send("positions", POSITIONS.replace("120.00", "1.20"), officer, date=DAY)
    shown = client.get(reverse("uploads:detail", args=[upload.pk]), headers={"accept-language": "fr"}).text
    assert "dixième" in shown
    assert "under a tenth" not in shown


def test_the_original_comes_back_under_a_safe_name(client, officer):
    file = SimpleUploadedFile("a b<script>.html", POSITIONS.encode())
    client.post(reverse("uploads:new", args=["positions"]), {"file": file, "date": DAY})
    response = client.get(reverse("uploads:original", args=[Upload.unscoped.get().pk]))
    assert response.getvalue() == POSITIONS.encode()
    assert response["Content-Disposition"] == 'attachment; filename="a-bscript.txt"'


def test_an_empty_file_is_refused_on_the_form(client, officer):
    response = client.post(reverse("uploads:new", args=["positions"]), {"file": SimpleUploadedFile("a.csv", b"")})
    assert response.context["form"].errors == {"file": ["The file is empty."]}


def test_the_page_polls_until_the_work_ends(client, officer):
    upload = keep("positions", POSITIONS, officer, date=DAY)
    assert "Rows read so far: 0" in client.get(upload.get_absolute_url(), HTTP_HX_REQUEST="true").text
    Upload.unscoped.update(state="applied")
    assert client.get(upload.get_absolute_url(), HTTP_HX_REQUEST="true")["HX-Refresh"] == "true"


def test_an_officers_export_holds_only_its_firm(desk, client, officer):
    desk.account("B1", participant=desk.beta)
    address = reverse("uploads:export", args=["accounts"])
    for query in ({}, {"participant": desk.beta.pk}):
        content = client.get(address, query).getvalue().decode()
        assert ("A1" in content, "B1" in content) == (True, False)


@pytest.mark.parametrize(("language", "extension"), [("en", "csv"), ("fr", "xlsx")])
def test_every_kind_has_a_page_and_a_template_that_it_understands(desk, client, language, extension):
    client.force_login(desk.user("administrator"))
    for name, kind in kinds().items():
        assert client.get(reverse("uploads:new", args=[name]), HTTP_ACCEPT_LANGUAGE=language).status_code == 200
        template = client.get(
            reverse("uploads:template", args=[name]), {"format": extension}, HTTP_ACCEPT_LANGUAGE=language
        )
        assert Table(template.getvalue(), kind.columns).header.keys == [column.key for column in kind.written_columns]
