"""A fictitious desk on real exchange rates. Each app adds its part in its own `demo.py`."""
