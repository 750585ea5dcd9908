"""Exemptions from position limits for bona fide hedgers (article 6651 E)."""
