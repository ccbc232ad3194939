"""The S-map and its slopes."""
