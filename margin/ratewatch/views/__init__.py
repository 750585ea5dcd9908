"""The pages of rates and currency groups."""
