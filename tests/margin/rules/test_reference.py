import ast
import inspect
from functools import cache
from pathlib import Path

import pytest

from margin.rules import reference
from margin.rules.parameters import Source
from margin.rules.rulebooks import RULEBOOKS
from margin.rules.terms import TERMS, codes_in, fill

every_rulebook = pytest.mark.parametrize("rulebook", RULEBOOKS.values(), ids=RULEBOOKS)


@every_rulebook
def test_every_entry_can_be_worded(rulebook):
    entries = reference.entries(rulebook)
    assert len({(entry.article, entry.rule) for entry in entries}) == len(entries)
    for entry in entries:
        assert entry.title
        assert set(codes_in(entry.formula + entry.requirement_formula)) <= TERMS.keys()
        assert set(entry.parameters) <= rulebook.parameters.keys()


@every_rulebook
def test_every_parameter_that_a_rule_reads_is_in_its_rulebook(rulebook):
    for rule in rulebook.rules:
        for each in (rule, *(amended for _, amended in rulebook.provisos_of(rule))):
            read = {figure.name for figure in each.figures if figure.leg is None} - {"tracking_rate"}
            read |= {name for condition in each.conditions for name in condition.parameters}
            assert read <= rulebook.parameters.keys(), each.code
    assert all(parameter.article and parameter.title for parameter in rulebook.parameters.values())


def test_an_entry_gives_the_formula_its_parameters_and_its_source():
    entry = reference.find(RULEBOOKS["bourse-2006"], "9603", "short_put")
    assert (entry.parameters, entry.source) == (("currency_floor",), Source.CIRCULAR)
    assert fill(entry.formula, lambda code: str(TERMS[code].label)) == (
        "Market value + max(Normal margin on the underlying − Out-of-the-money amount, "
        "Floor on a client's short currency option × Aggregate exercise value)"
    )


def test_entries_are_in_the_order_of_their_articles():
    articles = [entry.article for entry in reference.entries(RULEBOOKS["bourse-2004"])]
    assert articles.index("7210 2) A)") < articles.index("7210 2) B) iv) i)") < articles.index("11202")


def test_nothing_in_the_successors_own_rules_claims_a_circular():
    assert {rule.source for rule in RULEBOOKS["ciro"].rules} == {Source.SUCCESSOR, Source.ANALOGY}


@cache
def strings_in(path):
    return {node.value for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Constant)}


@every_rulebook
def test_every_article_is_written_out_in_the_source(rulebook):
    own_file = Path(inspect.getfile(rulebook.write_rules))
    written = (
        strings_in(own_file) | strings_in(own_file.with_name("debt.py")) | strings_in(own_file.with_name("shares.py"))
    )
    assert {rule.article for rule in rulebook.rules} - written == set()
    anywhere = set().union(*map(strings_in, Path(reference.__file__).parent.rglob("*.py")))
    assert {each.article for each in (*reference.entries(rulebook), *rulebook.parameters.values())} - anywhere == set()


@every_rulebook
def test_the_articles_tried_first_or_last_are_in_the_rulebook(rulebook):
    moved = [*rulebook.tried_first, *rulebook.tried_last]
    tried = dict.fromkeys(rule.article for rule in rulebook.rules)
    assert [article for article in tried if article in moved] == moved
