"""People's tables, in files and on pages. Nothing here knows of margin."""

from tabular import moved

moved.install()
