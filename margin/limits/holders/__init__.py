"""Who is added to whom under article 6651 A)."""
