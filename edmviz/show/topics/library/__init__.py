"""Which rows a prediction may learn from."""
