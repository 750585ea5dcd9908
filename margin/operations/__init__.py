"""Whether the desk itself is working: its database, broker, workers and schedule."""
