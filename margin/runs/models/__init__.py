from margin.runs.models.results import AccountResult, Explanation, ParticipantResult, Standing
from margin.runs.models.runs import Chunk, Run, RunRequest

__all__ = ["AccountResult", "Chunk", "Explanation", "ParticipantResult", "Run", "RunRequest", "Standing"]
