"""Closing prices in the layouts of their publishers."""
