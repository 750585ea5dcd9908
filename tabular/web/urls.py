from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.urls import path

from tabular.web.discovery import declared


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """Answer that the process is up.

    With `?ready`, also run `readiness.CHECKS`, each of which gives a cause or None.
    """
    checks = declared("readiness", "CHECKS") if "ready" in request.GET else []
    if causes := [cause for check in checks if (cause := check())]:
        return JsonResponse({"status": "unready", "causes": causes}, status=503)
    return JsonResponse({"status": "ok"})


urlpatterns = [path("healthz", health, name="health")]
