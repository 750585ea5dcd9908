"""Rule Nine and article 7210 in plain Python: no Django, no clock, no I/O. Start at `engine.calculate`."""
