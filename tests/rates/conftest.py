from tests.rates.paths import load, path

__all__ = ["load", "path"]
