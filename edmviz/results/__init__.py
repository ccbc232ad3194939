"""A method, judged: its held-out predictions, baselines, warnings and forecasts."""
