"""Agreements by which one client guarantees the account of another (sections 5820 to 5825 of CIRO's rules)."""
