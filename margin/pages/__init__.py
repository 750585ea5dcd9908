"""What the pages of several apps share: the day being looked at, links, and results in words."""
