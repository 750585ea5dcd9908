from margin.runs.models.results import AccountResult, CapitalStatus, CapitalWorking, Explanation, ParticipantResult
from margin.runs.models.runs import Chunk, Run, RunRequest

__all__ = [
    "AccountResult",
    "CapitalStatus",
    "CapitalWorking",
    "Chunk",
    "Explanation",
    "ParticipantResult",
    "Run",
    "RunRequest",
]
