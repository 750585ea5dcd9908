"""Kinds of table that can be uploaded. An app lists its own in `uploads.py`, as `KINDS`."""
