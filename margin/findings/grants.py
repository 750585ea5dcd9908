from typing import Final

# An officer cannot acknowledge: that would take the firm's own finding off the regulator's list.
GRANTS: Final = {
    "regulator": {"view_finding", "acknowledge_finding"},
    "officer": {"view_finding"},
    "clerk": {"view_finding"},
    "auditor": {"view_finding"},
}
