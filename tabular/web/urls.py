from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.urls import path


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """The process answers. It asks nothing of the database or the broker."""
    return JsonResponse({"status": "ok"})


urlpatterns = [path("healthz", health, name="health")]
