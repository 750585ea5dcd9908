"""Addresses in the rule reference."""

from datetime import date
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.text import slugify


def article_slug(article: str) -> str:
    return slugify(article)


def rule_address(rulebook: str, article: str, rule: str = "", day: date | None = None) -> str:
    """The article behind a line, opened at the line's rule, with the parameters of that day."""
    path = reverse("rulebooks:article", args=[rulebook, article_slug(article)])
    return path + (f"?date={day}" if day else "") + (f"#{rule}" if rule else "")


def page_address(name: str, rulebook: str, day: date) -> str:
    return f"{reverse(f'rulebooks:{name}')}?{urlencode({'rulebook': rulebook, 'date': day})}"
