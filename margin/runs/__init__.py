"""Runs: from a change in the book or the market to stored results and findings."""
