import os
import sys


def discard_output() -> None:
    """Send standard output to nowhere once its pipe is closed, or Python would complain again at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
