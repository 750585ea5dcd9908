from typing import Final

READ = {"view_case", "view_caseentry", "view_attachment", "view_callterms"}
OVERSEE = READ | {"view_private_notes", "view_firm_history"}

GRANTS: Final = {
    "regulator": OVERSEE | {"add_caseentry", "manage_case"},
    "officer": READ | {"add_caseentry", "manage_call", "edit_callterms"},
    "clerk": READ,
    "auditor": OVERSEE,
}
