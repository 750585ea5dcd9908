"""Whether an opening order may be taken (article 6651 A)."""
