"""Finding an order's account and instrument by the names that a trading desk knows."""

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import Account, Participant, User
from accounts.scoping import scope
from rates.models import AssetClass, Underlying
from rates.models.ownership import DESKS_FIRST
from rates.products.models import Series
from tabular.problems import BadValue
from tabular.symbols import option_symbol

SECURITIES = (AssetClass.EQUITY, AssetClass.INDEX_UNIT, AssetClass.BOND, AssetClass.TREASURY_BILL)


def account_numbered(firm: Participant, number: str) -> Account:
    """Return the firm's account with this number. Case is ignored if only one account then fits."""
    with scope(firm.pk):
        accounts = Account.scoped.all()
    found = list(accounts.filter(number=number)) or list(accounts.filter(number__iexact=number)[:2])
    if len(found) != 1:
        raise ValidationError(_("The participant has no account with this number."))
    return found[0]


def series_named(text: str, among: QuerySet[Series] | None = None) -> Series:
    among = Series.objects.all() if among is None else among
    try:
        symbol = option_symbol(text)
    except BadValue:
        symbol = None
    if symbol:
        terms = {"expiry": symbol.expiry, "kind": symbol.kind, "strike": symbol.strike}
        if series := among.filter(product__symbol__iexact=symbol.root, **terms).order_by(DESKS_FIRST).first():
            return series
    raise ValidationError(_("No series has this symbol."))


def traded_named(text: str, user: User, participant_id: int | None) -> Series | Underlying:
    """Return the share, fund or bond with this symbol, or else the series, among those that the firm knows."""
    securities = (Underlying.usable_by(user) & Underlying.known_to(participant_id)).filter(asset_class__in=SECURITIES)
    if security := securities.filter(symbol__iexact=text).order_by(DESKS_FIRST).first():
        return security
    try:
        return series_named(text, Series.usable_by(user) & Series.known_to(participant_id))
    except ValidationError:
        raise ValidationError(_("No series, share or bond has this symbol.")) from None
