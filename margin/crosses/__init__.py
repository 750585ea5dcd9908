"""Crosses and pre-arranged trades: the procedure under article 6380."""
