from typing import Final

GRANTS: Final = {
    "regulator": {"view_reclassificationrequest", "decide_reclassificationrequest"},
    "officer": {"view_reclassificationrequest", "add_reclassificationrequest"},
    "clerk": {"view_reclassificationrequest"},
    "auditor": {"view_reclassificationrequest"},
}
