"""What curators decided, and what follows from it."""
