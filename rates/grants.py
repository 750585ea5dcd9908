from typing import Final

_SUBJECTS = (
    "underlying",
    "close",
    "marginrate",
    "computedrate",
    "trackingpair",
    "trackingrate",
    "resetperiod",
    "grouptable",
    "groupmembership",
    "groupreview",
)
READ = {f"view_{subject}" for subject in _SUBJECTS}

GRANTS: Final = {
    "regulator": READ
    | {"edit_marginrate", "edit_trackingrate", "edit_trackingpair"}
    | {"edit_resetperiod", "edit_grouptable", "edit_groupmembership"}
    | {"edit_groupreview", "confirm_close"},
    "officer": READ,
    "clerk": READ | {"edit_underlying", "edit_close", "confirm_close", "edit_marginrate", "edit_trackingpair"},
    "auditor": READ,
}
