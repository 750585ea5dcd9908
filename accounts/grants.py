from typing import Final

READ = {"view_participant", "view_capitalfigure", "view_client", "view_account"}
BOOK = {"edit_capitalfigure", "edit_client", "edit_account"}

GRANTS: Final = {
    "regulator": READ,
    "officer": READ | BOOK,
    "clerk": READ | BOOK | {"edit_participant"},
    "auditor": READ | {"view_user"},
}
