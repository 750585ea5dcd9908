"""The rule reference: the articles of a rulebook, one article, and the parameters."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import Http404
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.html import format_html_join
from django.utils.translation import gettext, gettext_lazy
from django.utils.translation import gettext_lazy as _

from margin.pages.base import DayPage
from margin.rulebooks.edition import HOLDERS, Article, Edition, Provision
from margin.rulebooks.links import page_address
from margin.rules.instruments import AssetClass as EngineClass
from margin.rules.parameters import Source
from margin.rules.rulebooks import RULEBOOKS
from rates.models import AssetClass
from tabular.cells import words
from tabular.web.forms import prepare
from tabular.web.lists import ListPage
from tabular.web.navigation import Link
from tabular.web.tables import Column, DayColumn, Table
from tabular.web.tags import status

READ_RULES = "rulebooks.view_rulebookperiod"
SHORT_SOURCES = {
    Source.CIRCULAR: _("Circular"),
    Source.SUCCESSOR: _("Successor text"),
    Source.ANALOGY: _("By analogy"),
    Source.AMERICAN: _("American rules"),
}


class EditionForm(forms.Form):
    q = forms.CharField(label=_("Search"), required=False, widget=forms.SearchInput)
    rulebook = forms.ChoiceField(
        label=_("Rulebook"),
        required=False,
        choices=[("", _("The one in force")), *((name, name) for name in RULEBOOKS)],
    )
    source = forms.ChoiceField(label=_("Source"), required=False, choices=[("", _("All")), *SHORT_SOURCES.items()])


class ArticleForm(EditionForm):
    holders = forms.ChoiceField(
        label=_("Accounts of"),
        required=False,
        choices=[("", _("All")), *((kind, gettext_lazy(label)) for kind, label in HOLDERS.items())],
    )
    asset_class = forms.ChoiceField(
        label=_("Class"),
        required=False,
        choices=[("", _("All")), *((each, AssetClass(each).label) for each in EngineClass)],
    )


class _EditionList(DayPage, ListPage):
    template_name = "rulebooks/edition.html"
    permission_required = READ_RULES
    form_class = EditionForm
    empty_text = _("Nothing matches these filters.")

    @cached_property
    def form(self) -> EditionForm:
        form = prepare(self.form_class(self.request.GET), self.user)
        form.full_clean()
        return form

    @cached_property
    def edition(self) -> Edition:
        return Edition(self.date, self.form.cleaned_data.get("rulebook"))

    def fits(self, source: Source, *texts: str) -> bool:
        """Whether a row has the source chosen, and every word searched for."""
        if not self.form.is_valid():
            return False
        chosen, text = self.form.cleaned_data, " ".join(words(" ".join(texts)))
        return chosen["source"] in ("", source) and all(word in text for word in words(chosen["q"]))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(edition=self.edition, **kwargs) | {"filters": self.form}


class ArticleTable(Table):
    number = Column(_("Article"), linkify=lambda record: record.address, attrs={"td": {"class": "text-nowrap"}})
    titles = Column(_("Subject"))
    holders = Column(_("Accounts of"))
    classes = Column(_("Classes"))
    sources = Column(_("Source"))

    class Meta:
        orderable = False

    def render_titles(self, value: list[str]) -> str:
        return " · ".join(value)

    value_titles = render_titles

    def render_sources(self, value: list[Source]) -> str:
        tones = ((SHORT_SOURCES[each], "neutral" if each is Source.CIRCULAR else "info") for each in value)
        return format_html_join(" ", "{}", ((status(label, tone),) for label, tone in tones))

    def value_sources(self, value: list[Source]) -> str:
        return ", ".join(str(SHORT_SOURCES[each]) for each in value)


class Articles(_EditionList):
    title = _("Rule reference")
    description = _("Each article as the desk computes it: its formula, its parameters, its source and our reading.")
    table_class, form_class = ArticleTable, ArticleForm

    def get_rows(self) -> Sequence[Any]:
        return [article for article in self.edition.articles if any(map(self._is_wanted, article.provisions))]

    def _is_wanted(self, provision: Provision) -> bool:
        entry, chosen = provision.entry, self.form.cleaned_data
        return (
            self.fits(entry.source, entry.article, provision.title, *provision.readings, *provision.conditions)
            and chosen["holders"] in ("", *entry.account_types)
            and chosen["asset_class"] in ("", *entry.classes)
        )

    def get_actions(self) -> list[Link]:
        return [
            Link(_("Parameters"), page_address("parameters", self.edition.name, self.date)),
            Link(_("Rulebooks in force"), reverse("rulebooks:periods")),
            Link(_("Special requirements"), reverse("rulebooks:special")),
        ]


class ParameterTable(Table):
    title = Column(_("Parameter"))
    article = Column(_("Article"), accessor="parameter__article")
    shown = Column(_("Value"), attrs={"cell": {"class": "figure"}})
    shown_original = Column(_("Value in the text"), attrs={"cell": {"class": "figure"}})
    amended = DayColumn(_("Amended from"), accessor="amendment__effective_from")
    source = Column(_("Source"), accessor="parameter__source")
    name = Column(_("Code"), accessor="parameter__name", visible=False)

    class Meta:
        orderable = False

    def render_source(self, value: Source) -> str:
        return str(SHORT_SOURCES[value])


class Parameters(_EditionList):
    title = _("Parameters")
    description = _("Every number that the rulebook reads, as in force on the date.")
    table_class = ParameterTable

    def get_rows(self) -> Sequence[Any]:
        return [
            number
            for number in self.edition.numbers
            if self.fits(number.parameter.source, number.parameter.name, number.parameter.article, number.title)
        ]

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(Articles.title, page_address("articles", self.edition.name, self.date))]

    def get_actions(self) -> list[Link]:
        return [Link(_("Amended parameters"), reverse("rulebooks:amendments"))]


class ArticlePage(DayPage):
    template_name = "rulebooks/article.html"
    permission_required = READ_RULES

    @cached_property
    def edition(self) -> Edition:
        if self.kwargs["rulebook"] not in RULEBOOKS:
            raise Http404
        return Edition(self.date, self.kwargs["rulebook"])

    @cached_property
    def article(self) -> Article:
        for article in self.edition.articles:
            if article.slug == self.kwargs["slug"]:
                return article
        raise Http404

    def get_title(self) -> str:
        return gettext("Article %(number)s") % {"number": self.article.number}

    def get_breadcrumbs(self) -> list[Link]:
        return [Link(Articles.title, page_address("articles", self.edition.name, self.date))]

    def get_actions(self) -> list[Link]:
        articles = self.edition.articles
        place = articles.index(self.article)
        return [
            *(Link(f"← {each.number}", each.address) for each in articles[max(place - 1, 0) : place]),
            *(Link(f"{each.number} →", each.address) for each in articles[place + 1 : place + 2]),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(edition=self.edition, article=self.article, **kwargs)
