"""Every app's routes, the schema and its documentation."""

from django.urls import URLPattern, URLResolver, path
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import cache_page
from django.views.generic import RedirectView, TemplateView
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from tabular.web.discovery import app_modules

app_name = "api"
_DOCS = {"title": gettext_lazy("API reference")}


@method_decorator(cache_page(24 * 3600), name="get")
class SchemaView(SpectacularAPIView):
    """The schema takes seconds to make, and is the same for everyone. The caller is checked before `get`."""


router = SimpleRouter()
for _, module in app_modules("api"):
    for prefix, viewset in module.ROUTES.items():
        router.register(prefix, viewset, basename=prefix.replace("/", "-"))

urlpatterns: list[URLPattern | URLResolver] = [
    path("", RedirectView.as_view(pattern_name="api:docs"), name="root"),
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", TemplateView.as_view(template_name="web/api_docs.html", extra_context=_DOCS), name="docs"),
    *router.urls,
]
