from typing import Final

READ = {
    "view_participant",
    "view_capitalfigure",
    "view_client",
    "view_account",
    "view_formerclient",
    "view_formeraccount",
}
BOOK = {"edit_capitalfigure", "edit_client", "edit_account", "edit_formerclient", "edit_formeraccount"}

GRANTS: Final = {
    "regulator": READ,
    "officer": READ | BOOK,
    "clerk": READ | BOOK | {"edit_participant"},
    "auditor": READ | {"view_user"},
}
