from typing import Final

READ = {"view_holdergroup", "view_member", "view_jointholder"}
EDIT = {"edit_holdergroup", "edit_member", "edit_jointholder"}

GRANTS: Final = {
    "regulator": READ | EDIT | {"see_across_participants"},
    "officer": READ | EDIT,
    "clerk": READ | EDIT,
    "auditor": READ,
}
