"""The structure of a portfolio file: its titles, sections and headers, in a declared layout or any other."""
