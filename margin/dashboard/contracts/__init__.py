"""The pages and the API of `margin.contracts`."""
