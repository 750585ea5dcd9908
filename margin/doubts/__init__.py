"""Inputs that are present and may be wrong: the checks, their findings, and the confirmation that ends a doubt."""
