"""The market: underlyings, products, prices, margin rates and the calendar."""
