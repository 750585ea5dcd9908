from margin.runs.models.results import (
    AccountResult,
    Bundle,
    CapitalStatus,
    CapitalWorking,
    Explanation,
    ParticipantResult,
    marked,
)
from margin.runs.models.runs import Chunk, Run, RunRequest

__all__ = [
    "AccountResult",
    "Bundle",
    "CapitalStatus",
    "CapitalWorking",
    "Chunk",
    "Explanation",
    "ParticipantResult",
    "Run",
    "RunRequest",
    "marked",
]
