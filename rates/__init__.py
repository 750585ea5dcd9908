"""The market: underlyings, products, prices, margin rates and the calendar."""

from tabular import moved

moved.install()
