"""Each app's `urls.py` is mounted at the root, under its label; its `api.py` under /api/v1/."""

from django.contrib import admin
from django.urls import include, path

from tabular.web.discovery import app_modules

urlpatterns = [
    *(path("", include((module.urlpatterns, label))) for label, module in app_modules("urls")),
    path("api/v1/", include("tabular.web.rest.urls")),
    path("admin/", admin.site.urls),
]

handler400 = "tabular.web.errors.bad_request"
handler403 = "tabular.web.errors.forbidden"
handler404 = "tabular.web.errors.not_found"
handler500 = "tabular.web.errors.server_error"
