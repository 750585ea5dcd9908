"""What a reader needs to find things, and to follow a figure."""

import csv
import re
from datetime import date
from fractions import Fraction
from random import Random

import pytest
from django.utils import timezone

from margin.findings.findings import RESTATED
from margin.findings.kinds import Detection
from margin.findings.service import report
from margin.pages.shortening import without_nothing
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.terms import codes_in, fill
from margin.rules.unhedged.wording import RULES
from tabular.wording import Message
from tests.securities import security


@pytest.mark.parametrize(
    ("formula", "shortened"),
    [
        ("{a} + {nil} + {b}", "{a} + {b}"),
        ("{nil} × {a} + {b} × {a} − {nil}", "{b} × {a}"),
        ("{nil} − {a}", "{nil} − {a}"),
        ("{nil} + {nil}", "{nil}"),
        ("max({a} − {nil}, {nil}) + {nil}", "max({a}, {nil})"),
    ],
)
def test_what_is_worth_nothing_leaves_a_sum(formula, shortened):
    assert without_nothing(formula, {"nil"}) == shortened


def test_shortening_changes_the_value_of_no_formula():
    def value(formula, terms):
        text = fill(formula, lambda code: f"terms['{code}']").translate(str.maketrans("−×÷", "-*/"))
        text = re.sub(r"(?<![\w'])\d+(\.\d+)?", r"Fraction('\g<0>')", text).replace("if(", "choose(")
        return eval(text, {"terms": terms, "Fraction": Fraction, "choose": lambda test, yes, no: yes if test else no})

    random = Random(1)
    formulas = {rule.formula for book in RULEBOOKS.values() for rule in book.rules}
    shortened = 0
    for formula in sorted(formulas | {rule.formula for rule in RULES.values() if "÷" not in rule.formula}):
        for _ in range(5):
            terms = {code: random.choice([0, random.randint(1, 99)]) for code in codes_in(formula)}
            shorter = without_nothing(formula, {code for code, amount in terms.items() if not amount})
            assert value(shorter, terms) == value(formula, terms), formula
            shortened += shorter != formula
    assert shortened > len(formulas)


@pytest.fixture
def holder(desk):
    """An account with 100 shares at $50, whose price sets their rate of 50 %, and US$1,000 at 1.20."""
    with desk.working():
        account = desk.account("A1")
        desk.hold(account, 100, security("XYZ", close="50"))
        desk.hold(account, 1000, desk.usd)
        desk.cash(account, 0)
    return account


def test_an_account_shows_the_rate_applied_and_its_foreign_cash(desk, holder, client):
    client.force_login(desk.user("officer"))
    page = client.get(f"/accounts/{holder.pk}/")
    assert {leg.name: leg.margin_rate for leg in page.context["explained"].positions}["XYZ"] == 50
    assert re.search(r"Cash of 1,000 USD</th><td[^>]*>\$1,200.00", page.text)
    assert page.context["positions_value"] == 5000


def test_search_finds_a_share_and_those_of_ones_own_accounts_that_hold_it(desk, holder, client):
    desk.hold(desk.account("B1", participant=desk.beta), 5, holder.positions.get(underlying__symbol="XYZ").underlying)
    for role, detail, accounts in (("officer", "1 account", {"A1"}), ("regulator", "2 accounts", {"A1", "B1"})):
        client.force_login(desk.user(role))
        (match,) = client.get("/api/v1/desk/search/?q=xyz").json()["securities"]["matches"]
        assert match["detail"].endswith(f"held in {detail}")
        (match,) = client.get("/search/?q=xyz").context["found"][0].matches
        assert {row.account.number for row in client.get(match.url).context["table"].data} == accounts
        assert [choice.value for choice in client.get(match.url).context["view"].filters.chosen()] == ["XYZ"]


def test_an_export_rounds_a_ratio(desk, holder, client):
    """The firm's excess is $750,000 less 2,100 on its inventory, which is 35,614.2857... % of that margin."""
    with desk.working():
        desk.hold(desk.account("INV", "inventory"), 100, security("ABC", close="70", rate="30"))
    client.force_login(desk.user("regulator"))
    rows = csv.reader(client.get("/capital/?export=csv").getvalue().decode("utf-8-sig").splitlines())
    assert "35614.2857%" in {cell for row in rows for cell in row}


def test_an_empty_desk_opens_on_a_business_day(desk, client, monkeypatch):
    client.force_login(desk.user("regulator"))
    monkeypatch.setattr(timezone, "localdate", lambda *_: date(2005, 10, 22))
    for path in ("/", "/positions/", "/limits/"):
        assert client.get(path).context["date"] == date(2005, 10, 21)


@pytest.mark.parametrize("role", ["regulator", "officer", "clerk", "auditor"])
def test_each_role_has_a_short_menu_with_the_rest_folded(desk, client, role):
    client.force_login(desk.user(role))
    page = client.get("/findings/").text
    (daily,) = re.findall(r"<details open>(.*?)</details>", page[: page.index("</nav>")], re.S)
    assert 4 <= daily.count("<a ") <= 10
    assert "Crosses" not in daily


def test_the_restatement_of_an_old_day_is_new(desk, holder, client):
    report(desk.alpha.pk, date(2005, 9, 30), Detection(RESTATED, Message("Capital was restated."), key="old"))
    client.force_login(desk.user("regulator"))
    assert RESTATED.code in [finding.kind for finding in client.get("/").context["new_findings"]]
    assert "Capital was restated." in client.get("/findings/?new_since=2005-10-20").text
