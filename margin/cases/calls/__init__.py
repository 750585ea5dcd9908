"""Margin calls. A call is the finding of a client's deficiency, and its life is read from that finding's thread."""
