from typing import Final

_MODELS = ("reducedmargin", "shareterms", "takeoverbid", "split", "bond", "indexunit", "indexmember", "foreignindex")
READ = {f"view_{model}" for model in _MODELS}

GRANTS: Final = {
    "regulator": READ,
    "officer": READ,
    "clerk": READ | {f"edit_{model}" for model in _MODELS},
    "auditor": READ,
}
