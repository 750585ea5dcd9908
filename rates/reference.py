"""The circular's 19 currencies with their groups, and each rulebook's group tables."""

from dataclasses import asdict
from datetime import date

from babel.numbers import get_currency_name

from rates.groups.currencies import GROUPS
from rates.models import AssetClass, GroupMembership, GroupTable, Underlying
from rates.schemes import SCHEMES

ARTICLE_7210_ADOPTED = date(1996, 9, 3)


def load() -> None:
    tabled = set(GroupTable.objects.values_list("rulebook", "group"))
    GroupTable.objects.bulk_create(
        GroupTable(rulebook=rulebook, group=group, effective_from=ARTICLE_7210_ADOPTED, **asdict(rates))
        for rulebook, scheme in SCHEMES.items()
        for group, rates in scheme.groups.items()
        if (rulebook, group) not in tabled
    )
    known = set(Underlying.objects.filter(symbol__in=GROUPS).values_list("symbol", flat=True))
    added = Underlying.objects.bulk_create(new_currency(code) for code in GROUPS if code not in known)
    GroupMembership.objects.bulk_create(
        GroupMembership(currency=each, group=GROUPS[each.symbol], effective_from=ARTICLE_7210_ADOPTED, is_shipped=True)
        for each in added
    )


def new_currency(code: str) -> Underlying:
    """Return an unsaved currency, named from the Unicode locale data."""
    english, french = (get_currency_name(code, count=1, locale=locale) for locale in ("en_CA", "fr"))
    return Underlying(
        symbol=code, asset_class=AssetClass.CURRENCY, name_en=_capitalized(english), name_fr=_capitalized(french)
    )


def _capitalized(name: str) -> str:
    return name[:1].upper() + name[1:]
