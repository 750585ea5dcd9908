"""Each app's part of the demo."""
