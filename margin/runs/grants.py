from typing import Final

READ = {"view_accountresult", "view_participantresult", "view_runrequest"}

GRANTS: Final = {
    "regulator": READ | {"view_run", "add_runrequest"},
    "officer": READ | {"add_runrequest"},
    "clerk": READ | {"view_run", "add_runrequest"},
    "auditor": READ | {"view_run"},
}
