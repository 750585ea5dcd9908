"""Stress tests, breaking points and impact studies. They compute the book anew, and never touch its results."""
