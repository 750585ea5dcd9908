from typing import Final

# Each kind of table also needs the permissions on its own rows.
SEND = {"view_upload", "add_upload"}

GRANTS: Final = {
    "regulator": SEND,
    "officer": SEND,
    "clerk": SEND | {"view_headermapping", "delete_headermapping"},
    "auditor": {"view_upload", "view_headermapping"},
}
