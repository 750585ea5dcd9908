"""Filters and tags that every template has, without `{% load %}`."""

from typing import Any

from django import template
from django.conf import settings
from django.template.context import RequestContext
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from tabular.web import formats, navigation
from tabular.web.panels import render_panels

register = template.Library()

for _format in (
    formats.money,
    formats.signed,
    formats.percent,
    formats.number,
    formats.price,
    formats.cents,
    formats.day,
    formats.moment,
    formats.hour,
    formats.worded,
    formats.shown,
):
    register.filter(_format)


@register.simple_tag
def status(label: Any, tone: str = "neutral") -> SafeString:
    """A word with a shape and a colour. The tones are good, warning, bad, info and neutral."""
    return format_html('<span class="status {}">{}</span>', tone, label)


@register.simple_tag(takes_context=True)
def menu(context: RequestContext) -> list[navigation.Section]:
    return navigation.menu(context.request, context.get("breadcrumbs") or ())


@register.simple_tag(takes_context=True)
def panels(context: RequestContext, page: str, **subject: Any) -> SafeString:
    return format_html_join("\n", "{}", ((panel,) for panel in render_panels(page, context.request, **subject)))


@register.simple_tag
def this_moment() -> str:
    return formats.moment(timezone.now())


@register.simple_tag
def is_demo() -> bool:
    return bool(settings.IS_DEMO)


@register.simple_tag(takes_context=True)
def is_inside(context: template.Context) -> bool:
    """Whether the reader has finished signing in, and so is shown the navigation."""
    request: Any = context.get("request")
    return hasattr(request, "user") and request.user.is_authenticated and not hasattr(request, "awaits_second_factor")
