"""The one way in for every table: by page, API and command."""
