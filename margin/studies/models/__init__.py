from margin.studies.models.changes import AccountChange, ParticipantChange
from margin.studies.models.studies import Part, Study

__all__ = ["AccountChange", "Part", "ParticipantChange", "Study"]
