from datetime import timedelta

import pytest
from django.utils import translation

from margin.rulebooks.edition import Edition
from margin.rulebooks.links import rule_address
from margin.rulebooks.models import ParameterValue, RulebookPeriod, SpecialRequirement
from margin.rules.rulebooks import RULEBOOKS
from tests.accounts.uploads.sending import errors, send
from tests.desk import DAY, DECEMBER
from tests.securities import holder, result


@pytest.fixture
def reader(desk, client):
    client.force_login(desk.user("officer"))
    return client


@pytest.mark.parametrize("name", RULEBOOKS)
def test_every_article_has_an_address_of_its_own_and_every_formula_is_in_words(desk, name):
    articles = Edition(DAY, name).articles
    assert len({article.address for article in articles}) == len(articles)
    for language in ("en", "fr"):
        with translation.override(language):
            for provision in (each for article in articles for each in article.provisions):
                assert not set("{}_") & set(provision.formula + (provision.requirement_formula or ""))
                assert provision.holders
                assert provision.classes


def test_a_line_leads_to_its_rule(desk, reader):
    account = holder(desk, (-1, desk.series("call", "120", "1.70")))
    (line,) = result(account).explanation.content["lines"]
    address = rule_address("bourse-2006", line["article"], line["rule"], DAY)
    assert address.startswith("/rules/bourse-2006/9603/?date=2005-10-21#")
    assert f'href="{address}"' in reader.get(f"/accounts/{account.pk}/?date={DAY}").text
    page = reader.get(address).text
    assert f'id="{line["rule"]}"' in page
    assert "The floor is taken on the underlying for a call" in page


def test_parameters_are_those_of_the_date(reader):
    ParameterValue.objects.create(rulebook="bourse-2006", parameter="currency_floor", effective_from=DAY, value="1.25")
    before = reader.get(rule_address("bourse-2006", "9603", day=DAY - timedelta(1))).text
    after = reader.get(rule_address("bourse-2006", "9603", day=DAY)).text
    assert "<strong>0.75%</strong>" in before
    assert "<strong>1.25%</strong>" in after
    assert "The text gives 0.75%" in after

    answer = reader.get(f"/api/v1/rulebooks/bourse-2006/?date={DAY}").json()
    floor = next(each for each in answer["parameters"] if each["name"] == "currency_floor")
    assert (floor["value"], floor["amended_from"]) == ("1.25", "2005-10-21")


def test_a_formula_of_the_successor_text_says_so(reader):
    assert "Not from a circular" in reader.get(rule_address("bourse-2006", "9106 e)")).text
    assert "Not from a circular" not in reader.get(rule_address("bourse-2006", "9603")).text


def test_the_reference_opens_on_the_rulebook_in_force_and_can_be_searched(reader):
    RulebookPeriod.objects.create(rulebook="ciro", effective_from=DAY)

    def listed(query):
        return [row.number for row in reader.get(f"/rules/?{query}").context["table"].data]

    assert "5735" in listed(f"date={DAY}&q=BOX")
    assert listed("date=2005-10-20&q=9653") == ["9653"]
    assert "9653" not in listed("rulebook=bourse-2006&holders=client")
    assert listed("rulebook=nothing") == []
    assert reader.get("/rules/nothing/9603/").status_code == reader.get("/rules/ciro/9603/").status_code == 404


def test_files_date_rulebooks_and_amend_parameters(desk):
    administrator = desk.user("administrator")
    account = holder(desk, (-1, desk.series("call", "140", "0.01")))
    with desk.working():
        assert not errors(send("rulebook-periods", "date,rulebook\n2005-01-01,bourse-2005\n", administrator))
        amendment = "rulebook,code,date,value\nbourse-2005,currency_floor,2005-06-01,1\n"
        assert not errors(send("amended-parameters", amendment, administrator))
    assert (result(account).run.rulebook, result(account).requirement) == ("bourse-2005", 120)


def test_a_rate_typed_as_a_fraction_is_refused(desk):
    amendment = "rulebook,code,date,value\nbourse-2006,client_equity_rate,2005-06-01,0.30\n"
    assert "looks like a fraction" in str(errors(send("amended-parameters", amendment, desk.user("administrator"))))


def test_a_file_imposes_special_requirements_on_a_class_a_series_and_an_account(desk):
    account = holder(desk, (-2, desk.series("call", "120", "1.70")))
    text = (
        "reference,date,underlying,kind,expiry,strike,participant,account,per_contract,amount\n"
        f"D1,{DAY},USD,,,,,,10,\nD2,{DAY},USD,call,{DECEMBER},120,,,100,\nD3,{DAY},,,,,ALPHA,A1,,1000\n"
    )
    for _ in range(2):
        with desk.working():
            assert not errors(send("special-requirements", text, desk.user("regulator")))
    assert SpecialRequirement.unscoped.count() == 3
    assert result(account).requirement == 720 + 20 + 200 + 1000
