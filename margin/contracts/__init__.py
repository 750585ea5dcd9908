"""The contract rules of Rule Six: eligibility, ticks, months, expiry and cash settlement."""
