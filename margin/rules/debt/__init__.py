"""Debt under CIRO's Rules 5200 and 5600: what a bond is, its rate, and what it may be offset against."""
