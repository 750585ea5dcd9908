"""Each account holds 100 shares at $50, which need $2,500."""

from decimal import Decimal

from accounts.reported.models import ReportedRequirement
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY
from tests.securities import holder, security

BOOK = "Account,Symbol,Quantity,Price,Firm's requirement\nA1,XYZ,100,50,2400\nA1,ABC,100,50,"


def differences(client, user):
    client.force_login(user)
    rows = client.get("/api/v1/requirement-differences/").json()["results"]
    return [(row["account_number"], row["agreement"], row["shortfall"]) for row in rows]


def test_differences_are_listed_with_the_largest_shortfall_first(desk, client):
    with desk.working():
        share = security("XYZ", close="50")
        accounts = [holder(desk, (100, share), number=number) for number in "ABCDE"]
        holder(desk, (100, security("NONE")), number="F")
    figures = "Account,Margin requirement\nA,2500\nB,2499.99\nC,3000\nD,1500\nF,10\n"
    assert errors(send("firm-requirements", figures, desk.user("officer"), date=DAY)) == []
    assert differences(client, desk.user("regulator")) == [
        ("D", "short", "1000.00"),
        ("B", "short", "0.01"),
        ("E", "unreported", None),
        ("F", "uncomputed", None),
        ("C", "above", "-500.00"),
        ("A", "agrees", "0.00"),
    ]
    page = client.get("/firm-figures/").text
    assert "by $1,000.01 in all" in page
    assert f"/accounts/{accounts[3].pk}/?date={DAY}#lines" in page
    assert differences(client, desk.user("officer", desk.beta)) == []


def test_a_book_gives_the_figure_of_the_whole_account(desk, client):
    officer = desk.user("officer")
    with desk.working():
        assert errors(send("book", BOOK, officer, date=DAY)) == []
    assert differences(client, officer) == [("A1", "short", "2600.00")]
    assert errors(send("book", BOOK.replace("2400", "5000"), officer, date=DAY)) == []
    assert ReportedRequirement.unscoped.get().requirement == Decimal(5000)
    ((row, _, cause),) = errors(send("book", BOOK + "2500", officer, date=DAY))
    assert (row, "another figure" in cause) == (3, True)
