"""Whose positions are added together under article 6651 A): groups, joint accounts and suggested links."""
