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
    | {"add_marginrate", "change_marginrate", "add_trackingrate", "change_trackingrate", "edit_trackingpair"}
    | {"edit_resetperiod", "add_grouptable", "change_grouptable", "edit_groupmembership"}
    | {"add_groupreview", "change_groupreview", "confirm_close"},
    "officer": READ,
    "clerk": READ | {"edit_underlying", "edit_close", "confirm_close", "edit_marginrate", "edit_trackingpair"},
    "auditor": READ,
}
