"""The pages and the API of `margin.rulebooks`."""
