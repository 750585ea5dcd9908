from django.dispatch import Signal

downloaded = Signal()
"""A file left the desk. Sent with `request` and `filename`."""
