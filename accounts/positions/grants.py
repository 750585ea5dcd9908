from typing import Final

READ = {"view_snapshot", "view_position", "view_cashbalance", "view_cover", "view_issuer"}
BOOK = {"add_snapshot", "edit_position", "edit_cashbalance", "edit_cover"}

GRANTS: Final = {
    "regulator": READ,
    "officer": READ | BOOK,
    "clerk": READ | BOOK | {"edit_issuer"},
    "auditor": READ,
}
