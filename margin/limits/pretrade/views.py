"""The page on which an order is checked before a trade."""

import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Account, Participant, User
from margin.limits.holders.models import ACROSS_PARTICIPANTS
from margin.limits.links import remedies
from margin.limits.pretrade.naming import account_numbered, series_named, traded_named
from margin.limits.pretrade.service import Answer, Verdict, check_order, order_day
from margin.limits.subjects import MOST_CONTRACTS
from rates.models import Underlying
from rates.products.models import Series
from tabular.web.forms import prepare
from tabular.web.navigation import Link
from tabular.web.pages import Page

PERMISSION = "pretrade.check_order"
_TONES = {Verdict.PERMITTED: "good", Verdict.REFUSED: "bad", Verdict.UNKNOWN: "warning"}
_MOST_OFFERED = 2000


class OrderForm(forms.Form):
    participant = forms.ModelChoiceField(Participant.unscoped.all(), label=_("Participant"))
    account = forms.CharField(label=_("Account number"), max_length=40)
    action = forms.ChoiceField(label=_("Order"), choices=[("buy", _("Buy")), ("sell", _("Sell"))])
    contracts = forms.IntegerField(
        label=_("Quantity"),
        help_text=_("Contracts, shares, or a bond's face value."),
        min_value=1,
        max_value=MOST_CONTRACTS,
    )
    series = forms.CharField(
        label=_("Symbol"),
        max_length=80,
        help_text=_("Of a share, a bond, or a series such as USX 051216C120.00."),
        widget=forms.TextInput({"list": "live-series", "autocomplete": "off"}),
    )
    date = forms.DateField(label=_("Day of the order"))

    def __init__(
        self,
        *args: Any,
        firm: Participant | None,
        offered: QuerySet[Series] | None = None,
        asker: User | None = None,
        **options: Any,
    ) -> None:
        super().__init__(*args, **options)
        self.firm, self.offered, self.asker = firm, offered, asker
        if firm:
            del self.fields["participant"]

    def clean_account(self) -> Account | None:
        firm = self.firm or self.cleaned_data.get("participant")
        return account_numbered(firm, self.cleaned_data["account"]) if firm else None

    def clean_series(self) -> Series | Underlying:
        firm = self.firm or self.cleaned_data.get("participant")
        if self.asker:
            return traded_named(self.cleaned_data["series"], self.asker, firm.pk if firm else None)
        among = None if self.offered is None else self.offered & Series.known_to(firm.pk if firm else None)
        return series_named(self.cleaned_data["series"], among)

    def answer(self, today: datetime.date, *, across: bool) -> Answer | None:
        if not self.is_valid():
            return None
        order = self.cleaned_data
        quantity = order["contracts"] if order["action"] == "buy" else -order["contracts"]
        try:
            return check_order(order["account"], order["series"], quantity, order["date"], today, across=across)
        except ValidationError as error:
            self.add_error(None, error)
            return None


class CheckPage(Page):
    """The page that checks an order. It changes nothing, so the order is given in the query string."""

    permission_required = PERMISSION
    template_name = "pretrade/check.html"
    title = _("Before a trade")
    description = _(
        "Do the position limits and the margin allow this order? Nothing is recorded, and no order is sent."
    )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        today = timezone.localdate()
        day = order_day(self.user.participant_id, today)
        asked = {"date": day.isoformat(), **self.request.GET.dict()}
        offered = Series.usable_by(self.user)
        form = OrderForm(
            asked if "contracts" in asked else None, initial=asked, firm=self.user.participant, asker=self.user
        )
        answer = prepare(form, self.user).answer(today, across=self.user.has_perm(ACROSS_PARTICIPANTS))
        live = offered.filter(expiry__gte=day).select_related("product")[:_MOST_OFFERED]
        if answer:
            kwargs |= {"answer": answer, "tone": _TONES[answer.decision], "links": self._remedies(answer)}
        return super().get_context_data(form=form, live=live, **kwargs)

    def _remedies(self, answer: Answer) -> list[Link]:
        for effect in answer.effects:
            if effect.verdict == Verdict.REFUSED:
                standing = effect.after.standing
                sought = {"reason": "attempting", "contracts": standing.tally.contracts}
                return remedies(self.user, effect.party, effect.after.key, standing.side, **sought)
        return []
