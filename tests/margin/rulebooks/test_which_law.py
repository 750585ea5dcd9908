"""The desk says which rules it applies, and when they were not the law."""

from datetime import date

import pytest
from django.urls import reverse

from margin.portfolio.calculate import main
from margin.rulebooks.in_force import rulebook_on
from margin.rulebooks.models import RulebookPeriod
from margin.rules import documents
from margin.rules.parameters import Source
from margin.rules.rulebooks import RULEBOOKS
from tests.desk import DAY
from tests.walk import text_of


@pytest.mark.parametrize(
    ("name", "day", "words"),
    [
        ("bourse-2004", "2004-12-31", None),
        ("bourse-2004", "2005-01-01", "Rule Nine replaced"),
        ("bourse-2006", "2004-12-31", "began in 2005"),
        ("bourse-2006", "2015-12-31", None),
        ("bourse-2005", "2016-01-01", "may not all"),
        ("bourse-2006", "2019-01-01", "were not in force"),
        ("ciro", "2026-01-07", "may not be"),
        ("ciro", "2026-01-08", None),
        ("us", "2005-10-21", "comparison"),
    ],
)
def test_the_years_of_each_rulebook(name, day, words):
    warning = documents.warning(RULEBOOKS[name], date.fromisoformat(day))
    assert words in str(warning) if words else warning is None


@pytest.mark.parametrize(
    ("article", "source", "words"),
    [
        ("9603", Source.CIRCULAR, "margin for currency options: the text of article 9603"),
        ("9103", Source.CIRCULAR, "022-2004"),
        ("7210 2) A)", Source.CIRCULAR, "unhedged currency"),
        ("9501", Source.SUCCESSOR, "section 5780–5783"),
        ("5721", Source.SUCCESSOR, "section 5721"),
    ],
)
def test_a_rule_cites_its_document(article, source, words):
    assert words in str(documents.citation(article, source))


def test_the_command_names_the_rules_and_warns(tmp_path, capsys):
    (tmp_path / "book.csv").write_text("Symbol,Qty\nCAD,1\n")
    main([str(tmp_path / "book.csv"), "--date", "2026-11-23"])
    out, err = capsys.readouterr()
    assert "Rule Nine, with floating currency rates" in out
    assert "retired Rule Nine in 2018" in err
    main([str(tmp_path / "book.csv"), "--date", "2026-11-23", "--rulebook", "ciro"])
    assert "in force" not in capsys.readouterr().err


def test_a_new_desk_proposes_ciro_and_takes_the_choice_once(desk, client):
    client.force_login(desk.user("administrator"))
    assert '<option value="ciro" selected>' in client.get("/").text
    assert rulebook_on(DAY).name == "bourse-2006"
    for name in ("ciro", "us"):
        client.post(reverse("rulebooks:choose"), {"rulebook": name})
    assert rulebook_on(DAY).name == "ciro"
    assert "Use these rules" not in client.get("/").text


def test_the_overview_warns_each_reader(desk, client):
    for role in ("regulator", "officer"):
        client.force_login(desk.user(role))
        assert "retired Rule Nine in 2018" in client.get("/", {"date": "2026-11-23"}).text


def test_a_notice_under_ciro_cites_ciro(desk, client):
    RulebookPeriod.objects.create(rulebook="ciro", effective_from=date(2005, 1, 1))
    with desk.working():
        account = desk.account("A1")
        desk.hold(account, -10, desk.series("call", "120", "1.00"))
        desk.cash(account, "0")
    client.force_login(desk.user("officer"))
    notice = " ".join(
        text_of(client.get(reverse("dashboard:margin-call-notice", args=[account.pk]), {"date": DAY})).split()
    )
    assert "(CIRO)" in notice
    assert "It may not be what was in force" in notice
    assert "Bourse de Montréal" not in notice
