"""The pages on which studies are asked for and read."""
