"""Shares, indices, baskets, bonds and futures as the rules see them: their tests, findings and pages."""
