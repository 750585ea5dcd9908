from typing import Final

READ = {"view_confirmation"}
# An officer's right counts only on a desk that lets its single firm confirm: see `confirming.may_confirm`.
CONFIRM = READ | {"add_confirmation"}

GRANTS: Final = {"regulator": CONFIRM, "officer": CONFIRM, "clerk": CONFIRM, "auditor": READ}
