"""Scenes to figures: `mpl` for static ones, `plotly` for live ones, `animation` for files."""
