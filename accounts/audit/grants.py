from typing import Final

GRANTS: Final = {"auditor": {"view_event"}}
