"""Uploads that name what is held: a whole book, positions, prices, series and covers. All use `margin.portfolio`."""
