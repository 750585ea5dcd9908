"""What the rules demand, and what the desk does about it."""

from tabular import moved

moved.install()
