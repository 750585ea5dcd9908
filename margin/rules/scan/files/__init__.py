"""A clearing house's SPAN file. `reading` gives its `contents`, and `matching` finds an account's contracts in them."""
