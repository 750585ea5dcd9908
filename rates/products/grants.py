from typing import Final

READ = {"view_product", "view_series", "view_price", "view_exchangemargin"}

GRANTS: Final = {
    "regulator": READ,
    "officer": READ,
    "clerk": READ | {"edit_product", "edit_series", "edit_price", "edit_exchangemargin"},
    "auditor": READ,
}
