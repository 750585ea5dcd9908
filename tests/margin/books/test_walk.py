"""From an empty desk to a firm's capital, in a real browser."""

from pathlib import Path

from playwright.sync_api import expect

from accounts.models import User
from accounts.uploads.models import Upload
from config.reference import load_reference_tables
from tests.browsing import faults, sign_in
from tests.desk import PASSWORD

BOOK = (Path(__file__).parents[1] / "portfolio/layouts/samples/firm-book.csv").read_text()
NEW_ACCOUNT = """1004,Client D,Margin,ZNEW,Equity,,,100,20.00,CAD,2000.00
1004,Client D,Margin,ZNEW  270319C00025000,Option,,,-1,0.40,CAD,-40.00
"""


def send(page, text, day):
    page.get_by_role("link", name="Upload a book").first.click()
    page.get_by_label("File", exact=True).set_input_files({"name": "book.csv", "mimeType": "", "buffer": text.encode()})
    page.get_by_label("Date", exact=True).first.fill(day)


def test_one_upload_a_day(transactional_db, page):
    load_reference_tables()
    screens, main = [], page.locator("main")
    page.on("load", lambda loaded: screens.append(loaded.url))
    sign_in(page, User.objects.create_superuser("boss", password=PASSWORD))

    send(page, BOOK, "2026-11-23")
    page.get_by_label("New participant’s code").fill("NEW")
    page.get_by_label("New participant’s name").fill("New Securities")
    page.get_by_role("button", name="Check the file").click()
    page.get_by_label("USD, in CAD: Closing price").fill("1.4362")
    page.get_by_label("USD: Margin rate").fill("3")
    page.get_by_role("checkbox", name="ZABI").check()
    page.get_by_role("checkbox", name="ZUSA").check()
    for figure, amount in (("Net allowable assets", "500000"), ("Minimum capital", "250000"), ("Other margin", "0")):
        page.get_by_label(figure).fill(amount)
    assert faults(page) == []
    page.get_by_role("button", name="Apply the file").click()
    page.get_by_role("link", name="See the figures of New Securities").click()
    # The bond needs 4,099.20, and account 1003 is short by 1,700.05 − 92.59.
    expect(main).to_contain_text("$244,293.34")
    assert len(screens) <= 8

    send(page, BOOK + NEW_ACCOUNT, "2026-11-24")
    page.get_by_role("button", name="Check the file").click()
    page.get_by_label("USD, in CAD: Closing price").fill("1.4362")
    page.get_by_role("button", name="Apply the file").click()
    page.get_by_role("link", name="See the figures of New Securities").click()
    # The new covered call needs 1,000 and has 1,960, so the excess is the same.
    expect(main).to_contain_text("$244,293.34")
    assert Upload.unscoped.count() == 2
