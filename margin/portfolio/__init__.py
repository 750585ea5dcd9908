"""The portfolio file, which carries its own prices, and `margindesk calculate`. Usable without Django."""
