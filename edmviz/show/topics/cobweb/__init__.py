"""Cobwebs, on a known rule and on data."""
