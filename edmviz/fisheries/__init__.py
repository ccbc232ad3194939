"""What is particular to fisheries: salmon returns from brood tables, and harvest advice."""

from . import ye2015
from .harvest.fishery import compare_fisheries
from .harvest.production import surplus_production
from .salmon.brood_years import align
from .salmon.returns import forecast_returns, search_returns

__all__ = ["align", "compare_fisheries", "forecast_returns", "search_returns", "surplus_production", "ye2015"]
