"""Findings: each opens once, is followed from day to day, can be acknowledged, and closes when its cause ends."""
