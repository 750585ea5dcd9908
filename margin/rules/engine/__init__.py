"""From accounts to requirements. The engine knows how to apply a rulebook, and nothing of what is in one."""

from margin.rules.engine.calculation import calculate

__all__ = ["calculate"]
