"""Cross mapping, and the mirage of correlation."""
