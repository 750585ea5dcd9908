from typing import Final

READ = {"view_product", "view_series", "view_price"}

GRANTS: Final = {
    "regulator": READ,
    "officer": READ,
    "clerk": READ | {"edit_product", "edit_series", "edit_price"},
    "auditor": READ,
}
