"""Margin rates from closing prices, in plain Python. Every rate, interval and move is in per cent."""
