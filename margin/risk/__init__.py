"""Risk-based capital under articles 9002 and 9003: option pricing, SPAN and TIMS, and the elections to use them."""
