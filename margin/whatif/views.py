"""The calculator's page. It changes nothing, so the scenario travels in the address."""

from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.cache import patch_vary_headers
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from accounts.models import Account, Participant
from margin.pages.links import address
from margin.rules.rulebooks import RULEBOOKS
from margin.whatif.calculator import Calculator
from margin.whatif.draft import Draft, plain_number
from margin.whatif.market import TYPED_CLASSES
from margin.whatif.presenting import answer_context, faults_of, form_context
from margin.whatif.scenario import MOST_LEGS, PERMISSION
from margin.whatif.serializers import WhatIfSerializer
from rates.models.ownership import OF_A_FIRM
from rates.products.models import Price, Series
from tabular.web.navigation import Link
from tabular.web.pages import Page

_MOST_OFFERED = 3000
_PARTS = {"answer": "whatif/answer.html", "calculator": "whatif/calculator.html"}


class CalculatorPage(Page):
    permission_required = PERMISSION
    title = _("What-if")
    description = _("Try trades, alone or on an account. Nothing is saved to the book.")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.part = request.headers.get("HX-Target", "")
        self.template_name = _PARTS.get(self.part, "whatif/page.html")
        self.faults: list[str] = []
        self.draft = Draft.read(request.GET)
        self.draft.start_from(self.account.pk if self.account else None)
        response = super().get(request, *args, **kwargs)
        patch_vary_headers(response, ["HX-Target"])
        return response

    @cached_property
    def account(self) -> Account | None:
        """Return the account whose number was typed, or else the one whose id is in the address."""
        asked, accounts = self.request.GET, Account.visible_to(self.user).select_related("participant", "client")
        if "number" not in asked:
            return get_object_or_404(accounts, pk=_id(asked["account"])) if asked.get("account") else None
        if not (number := asked["number"].strip()):
            return None
        if asked.get("participant"):
            accounts = accounts.filter(participant=_id(asked["participant"]))
        found = list(accounts.filter(number__iexact=number)[:2])
        if len(found) == 1:
            return found[0]
        fault = (
            _("Several participants have an account with this number.") if found else _("No account has this number.")
        )
        self.faults.append(str(fault))
        return None

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(self.account.number, address("account", self.account.pk))] if self.account else []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        draft = self.draft
        calculator = self._calculator(draft) or self._calculator_without_legs()
        new = {name: self.request.GET.get(f"new_{name}", "").strip() for name in ("side", "quantity", "symbol")}
        if calculator and new["symbol"] and "add" in self.request.GET:
            new |= self._add_leg(new, calculator)
            calculator = self._calculator(draft) or calculator
        if calculator and not self.faults:
            try:
                kwargs |= answer_context(calculator.answer())
            except ValidationError as error:
                self._report(error)
        if calculator and self.part != "answer":
            kwargs |= form_context(draft, calculator)
        if self.part not in _PARTS:
            kwargs |= self._choices(calculator)
        return super().get_context_data(
            account=self.account,
            calculator=calculator,
            draft=draft,
            new=new,
            faults=dict.fromkeys(self.faults),
            rulebooks=RULEBOOKS,
            classes=TYPED_CLASSES,
            **kwargs,
        )

    def _calculator(self, draft: Draft) -> Calculator | None:
        asked = WhatIfSerializer(data=draft.data(), context={"request": self.request})
        if not asked.is_valid():
            self.faults += faults_of(asked.errors, draft)
            return None
        try:
            return Calculator(asked.scenario())
        except ValidationError as error:
            self._report(error)
            return None

    def _calculator_without_legs(self) -> Calculator | None:
        """Return a calculator with no legs, to draw the form in which a faulty figure can be mended."""
        kept = {name: text for name, text in self.draft.settings.items() if name in ("account", "date", "rulebook")}
        return self._calculator(Draft(kept))

    def _report(self, error: ValidationError) -> None:
        self.faults += faults_of(error.message_dict if hasattr(error, "error_dict") else error.messages, self.draft)

    def _add_leg(self, new: dict[str, str], calculator: Calculator) -> dict[str, str]:
        """Add a typed leg to the draft. One that cannot be added stays where it was typed, with its fault."""
        try:
            if len(self.draft.legs) >= MOST_LEGS:
                raise ValidationError(_("The calculator takes up to %(count)s legs."), params={"count": MOST_LEGS})
            quantity = _size(new["quantity"]) * (-1 if new["side"] == "sell" else 1)
            calculator.market.subject(new["symbol"])
        except ValidationError as error:
            return {"fault": " ".join(error.messages)}
        self.draft.legs.append({"symbol": new["symbol"], "quantity": f"{quantity:f}"})
        return {"symbol": ""}

    def _choices(self, calculator: Calculator | None) -> dict[str, Any]:
        symbols = []
        if calculator:
            day, quotes = calculator.scenario.day, calculator.market.quotes.values()
            live = calculator.market.known_series.filter(expiry__gte=day).order_by(*Series._meta.ordering or ())
            priced = live.filter(Q(pk__in=Price.objects.filter(date=day).values("series")) | OF_A_FIRM)
            symbols = sorted(each.underlying.symbol for each in quotes if each.price is not None)
            symbols += map(str, priced.select_related("product")[:_MOST_OFFERED])
        firms = [] if self.user.participant_id else Participant.visible_to(self.user)
        return {"symbols": symbols, "participants": firms}


def _id(text: str) -> int:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 19 else 0


def _size(text: str) -> Decimal:
    with suppress(InvalidOperation):
        if (size := Decimal(plain_number(text))).is_finite() and 0 < size < 10**12:
            return size
    raise ValidationError(_("Enter a quantity above zero."))
