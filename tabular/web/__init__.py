"""What every page, list, document and API route is built from. It knows nothing of margin."""
