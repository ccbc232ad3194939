"""Harvest advice, from a catch and an abundance index.

`fishery` fits a `stock` by one of two models: `tsai` or `growth`, each with its fit. Both fits are a `stock_fit`, and
answer the questions in `advice`: its `futures` are fished at constant rates (`projection`, then `msy`) or by `rules`.
`production` is the conventional rival.
"""
