"""Rewording a message's advice about a command option as the page's control, or the API's field, that does the same."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeAlias

from django.utils.translation import gettext

from tabular.web.formats import shown
from tabular.wording import N_, Message

Wording: TypeAlias = Callable[[Message | dict[str, Any]], str]

_SETTINGS = N_("Change import settings")
# For each option: the page's control, and the API's field.
CONTROLS = {
    "map": (_SETTINGS, "mapping"),
    "set": (_SETTINGS, "defaults"),
    "decimal-mark": (_SETTINGS, "decimal_mark"),
    "date-order": (_SETTINGS, "date_order"),
    "encoding": (_SETTINGS, "encoding"),
    "sheet": (_SETTINGS, "sheet"),
    "nil": (_SETTINGS, "nil"),
    "date": (N_("Date"), "date"),
    "participant": (N_("Participant"), "participant"),
    "market": (N_("Add files of prices"), "market"),
    "skip-unusable": (N_("Apply the rest"), "skip_unusable"),
    "answer": (N_("What the desk needs to know"), "answers"),
}
_NAME = re.compile(rf"(?<![\w-])--({'|'.join(CONTROLS)})(?![\w-])")
# In brackets, with whatever follows it; or in the sentence, with its argument.
_ADVICE = re.compile(
    rf"(?P<space>\s)\({_NAME.pattern}[^)]*\)|{_NAME.pattern}(?: [A-Z_:]{{2,}}\b|(?: \S+=[^\s,.;)]*))?(?:=\w*)?"
)


def for_pages(message: Message | dict[str, Any]) -> str:
    return _worded(message, lambda control, field: gettext("“{control}”").format(control=control))


def for_the_api(message: Message | dict[str, Any]) -> str:
    both = gettext("“{control}” on the page, {field} in the API")
    return _worded(message, lambda control, field: both.format(control=control, field=field))


def options_in(message: Message) -> set[str]:
    inner = (options_in(value) for value in message.values.values() if isinstance(value, Message))
    return set(_options(message.template)).union(*inner)


@lru_cache(maxsize=1024)
def _options(template: str) -> tuple[str, ...]:
    return tuple(_NAME.findall(template))


def _worded(message: Message | dict[str, Any], name: Callable[[str, str], str]) -> str:
    """Word a message with its advice renamed. Only templates are reworded: what a user wrote stays as it is."""
    message = Message.from_json(message) if isinstance(message, dict) else message
    if message.template == "{text}":  # A model's own words to the sender: English ones are in the catalogue.
        return gettext(text) if (text := str(message)) else ""

    def translate(template: str) -> str:
        said: set[str] = set()

        def control(found: re.Match[str]) -> str:
            options = (CONTROLS[option] for option in _NAME.findall(found[0]))
            text = ", ".join(dict.fromkeys(name(gettext(label), field) for label, field in options))
            if not found["space"]:
                return text
            is_new = text not in said
            said.add(text)
            return f"{found['space']}({text})" if is_new else ""

        return _ADVICE.sub(control, gettext(template))

    return message.text(translate, shown)
