import os
import sys


def discard_output() -> None:
    """After the reader has closed the pipe. Without this, Python complains again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
