from typing import Final

READ = {"view_holdergroup", "view_member"}
EDIT = {"edit_holdergroup", "edit_member"}

GRANTS: Final = {
    "regulator": READ | EDIT | {"see_across_participants"},
    "officer": READ | EDIT,
    "clerk": READ | EDIT,
    "auditor": READ,
}
