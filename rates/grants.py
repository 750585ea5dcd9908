from typing import Final

READ = {"view_underlying", "view_close", "view_marginrate"}

GRANTS: Final = {
    "regulator": READ | {"add_marginrate", "change_marginrate"},
    "officer": READ,
    "clerk": READ | {"edit_underlying", "edit_close", "edit_marginrate"},
    "auditor": READ,
}
