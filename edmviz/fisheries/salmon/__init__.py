"""Salmon returns, forecast from a brood table.

`brood_table` reads the user's table, with its `ages` and `brood_years`, and `broods` cuts it into folds. `models` and
`siblings` predict a fold's recruits, `returns` sums them by year and judges them, and `outlook` gives the years to
come. The rest serve the tables and figures of Ye et al. (2015).
"""
