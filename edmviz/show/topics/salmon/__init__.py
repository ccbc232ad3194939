"""Salmon returns."""
