from typing import Final

READ = {"view_weeklyreport", "view_reportversion", "view_immediatereport", "view_reportingregime"}

GRANTS: Final = {
    "regulator": READ | {"oversee_weeklyreport"},
    "officer": READ | {"file_weeklyreport", "add_immediatereport"},
    "auditor": READ,
}
