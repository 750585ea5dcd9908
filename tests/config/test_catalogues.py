import re
from html.parser import HTMLParser

import pytest
from django.template.base import Lexer, TokenType

from config import catalogues

PLACEHOLDER = re.compile(r"\{\w*\}|%\(\w+\)[sd]|%[sd]")
SAME_IN_BOTH = {"Margin", "Desk", "CSV", "Excel", "PDF", "SHA", "art", "English", "Français"}
CLASS_NAMES = {"colM"}  # the admin takes one as the text of a block


@pytest.mark.parametrize("package", catalogues.packages_with_catalogues(), ids=lambda path: path.name)
def test_every_text_has_its_french_with_the_same_placeholders(package):
    french = catalogues.read(package)
    faults = []
    for message in filter(lambda each: each.id, catalogues.texts_in_use(package)):
        twin = french.get(message.id, message.context)
        if twin is None or not catalogues.is_translated(twin.string):
            faults.append(f"untranslated: {message.id}")
            continue
        english, translated = (each if isinstance(each, str) else each[-1] for each in (message.id, twin.string))
        if set(PLACEHOLDER.findall(english)) != set(PLACEHOLDER.findall(translated)):
            faults.append(f"other placeholders: {message.id}")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("name", catalogues.PACKAGES)
def test_no_text_is_outside_a_catalogue(name):
    package = catalogues.ROOT / name
    assert package in catalogues.packages_with_catalogues() or not len(catalogues.texts_in_use(package))


def test_one_english_text_has_one_french():
    """Django merges the catalogues, so a second French for a text would show on the wrong pages. Give it a context.

    Capitals make no difference: a field and the column that shows it take the same word.
    """
    french = {}
    for package in catalogues.packages_with_catalogues():
        for message in filter(lambda each: each.id, catalogues.read(package)):
            english, translated = (str(each).lower() for each in (message.id, message.string))
            french.setdefault((message.context, english), {}).setdefault(translated, package.name)
    assert {text: versions for text, versions in french.items() if len(versions) > 1} == {}


class Words(HTMLParser):
    """What a reader sees or hears of some HTML, less its code."""

    def __init__(self):
        super().__init__()
        self.found, self.in_code = [], False

    def handle_starttag(self, tag, attrs):
        self.in_code = self.in_code or tag in ("code", "script")
        for name, value in attrs:
            if name in ("alt", "aria-label", "placeholder", "title"):
                self.handle_data(value)

    def handle_endtag(self, tag):
        self.in_code = self.in_code and tag not in ("code", "script")

    def handle_data(self, data):
        self.found += [] if self.in_code else re.findall(r"[^\W\d_]{2,}", data)


def untranslated_words(template):
    words, translating = Words(), False
    for token in Lexer(template).tokenize():
        if token.token_type is TokenType.BLOCK and "blocktranslate" in token.contents:
            translating = token.contents != "endblocktranslate"
        words.feed(token.contents if token.token_type is TokenType.TEXT and not translating else " ")
    words.close()
    return set(words.found) - SAME_IN_BOTH - CLASS_NAMES


def test_words_outside_a_translation_tag_are_found():
    template = '<p title="Tip">Hello {% translate "you" %}{% blocktranslate %}two{% endblocktranslate %} {{ name }}</p>'
    assert untranslated_words(template) == {"Tip", "Hello"}


def test_no_template_has_untranslated_words():
    templates = (catalogues.ROOT / "templates").rglob("*.*")
    found = {f"{path.parent.name}/{path.name}": untranslated_words(path.read_text("utf-8")) for path in templates}
    assert {name: words for name, words in found.items() if words} == {}
