"""Making a firm's own records the desk's."""


def replace_twins() -> int:
    """Replace each own record of which the desk has a twin. Returns how many were replaced."""
    return 0
