"""The pages of elections and assumptions."""
