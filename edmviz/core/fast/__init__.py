"""Tuned twins of routines in `core`. Each gives its plain twin's numbers, and a test holds it to that."""
