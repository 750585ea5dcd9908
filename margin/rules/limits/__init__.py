"""The arithmetic of articles 6651 and 6654, without Django, a clock or I/O."""
