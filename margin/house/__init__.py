"""House rates: what a participant asks beyond the rules. They never change the regulatory figure."""
