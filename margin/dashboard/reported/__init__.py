"""The firm's own requirements, beside the desk's."""
