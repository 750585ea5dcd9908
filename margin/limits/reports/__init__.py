"""The weekly and the immediate reports of article 6654."""
