"""Daily snapshots of positions and cash, and the cover lodged for short options."""
