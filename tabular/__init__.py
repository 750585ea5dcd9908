"""People's tables, in files and on pages. Nothing here knows of margin."""
