"""Which results rest on a doubted input, and what that does to them."""
