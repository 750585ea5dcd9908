from typing import Any

from django.http import HttpRequest

from margin.operations.status import is_silent, last_heartbeat
from tabular.web.panels import Panel


def silence(request: HttpRequest, **subject: Any) -> dict[str, Any] | None:
    heartbeat = last_heartbeat()
    return {"heartbeat": heartbeat} if is_silent(heartbeat) else None


PANELS = [Panel("notices", "operations/silence.html", silence, "runs.view_participantresult")]
