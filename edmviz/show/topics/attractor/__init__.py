"""A series and its reconstructed attractor."""
