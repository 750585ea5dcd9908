"""Option prices over arrays, without Django. `formulas` takes numbers; `valuation` takes the engine's instruments."""
