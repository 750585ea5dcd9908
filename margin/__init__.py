"""What the rules demand, and what the desk does about it."""
