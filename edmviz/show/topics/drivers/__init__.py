"""The driver test."""
