"""What every API route is built from."""
