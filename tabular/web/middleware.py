from collections.abc import Callable

from django.http import HttpRequest, HttpResponse


def replace_null_characters(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware that replaces null characters in the query string, since PostgreSQL refuses them in any text."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if "%00" in request.META.get("QUERY_STRING", ""):
            query = request.GET.copy()
            for name, values in request.GET.lists():
                query.setlist(name, [value.replace("\0", "\N{REPLACEMENT CHARACTER}") for value in values])
            request.GET = query  # type: ignore[assignment]
        return respond(request)

    return middleware
