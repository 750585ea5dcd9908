"""What the rules need to know of shares, index units, indices and bonds, beyond their closes."""
