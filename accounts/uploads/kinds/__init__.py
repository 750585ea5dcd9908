"""The kinds of table that make the book and its market."""
