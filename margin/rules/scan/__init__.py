"""SPAN and TIMS in plain Python: no Django, no clock, no I/O. Start at `engine.calculate`."""
