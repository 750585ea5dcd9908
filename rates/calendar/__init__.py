"""Which days the exchange trades, and on which the Bank of Canada publishes its rates."""
