from typing import Final

GRANTS: Final = {"regulator": {"check_order"}, "officer": {"check_order"}}
