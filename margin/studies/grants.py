from typing import Final

READ = {"view_study", "view_accountchange", "view_participantchange"}
STUDY = READ | {"add_study", "delete_study"}

GRANTS: Final = {"regulator": STUDY, "officer": STUDY, "auditor": READ}
