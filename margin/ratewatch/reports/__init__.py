"""The figures behind the pages and the API."""
