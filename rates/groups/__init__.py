"""The four currency groups of article 7210."""
