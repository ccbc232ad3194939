"""Harvest, and the maximum sustainable yield."""
