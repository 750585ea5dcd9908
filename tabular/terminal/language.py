"""English or French without Django, from the catalogues that the pages use."""

from datetime import date
from decimal import Decimal
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

from tabular.wording import Message, Money, Percent, plain

LANGUAGES = ("en", "fr")
_ROOT = Path(__file__).parents[2]
_PACKAGES = ("margin", "accounts", "rates", "tabular")
_SPACE = "\N{NO-BREAK SPACE}"
_FRENCH_MARKS = str.maketrans({",": _SPACE, ".": ","})


class Language:
    """Words a command's output in English or French. Dates are written as in a file, in both languages."""

    def __init__(self, code: str = "en") -> None:
        self.is_french = code == "fr"
        catalogues = NullTranslations()
        if self.is_french:
            for path in (path for package in _PACKAGES for path in (_ROOT / package).rglob("fr/LC_MESSAGES/django.mo")):
                with path.open("rb") as file:
                    catalogues.add_fallback(GNUTranslations(file))
        self.gettext = catalogues.gettext

    def figure(self, text: str) -> str:
        """Rewrite a number that is written the English way with this language's marks."""
        return text.translate(_FRENCH_MARKS) if self.is_french else text

    def worded(self, message: Message) -> str:
        return message.text(self.gettext, self._in_french if self.is_french else plain)

    def _in_french(self, value: str | int | Decimal | date) -> str:
        if isinstance(value, Money):
            return f"{self.figure(f'{value:,f}')}{_SPACE}$"
        if isinstance(value, Percent):
            return f"{self.figure(f'{value:f}')}{_SPACE}%"
        return self.figure(plain(value)) if isinstance(value, Decimal) else plain(value)


ENGLISH = Language()
