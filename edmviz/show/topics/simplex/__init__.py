"""One simplex prediction."""
