"""The sites of a long table: their names, their rows, and a sentence on which were analysed and how."""

import re
from dataclasses import dataclass

import pandas as pd

from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError, listing

MOST_APART = 60  # Sites to analyse one at a time. Each takes a second or more.
LONGEST_NAME = 60  # Letters, in the name of a download.
JOIN = " / "  # Between the parts of a name, where two columns tell the sites apart.


@dataclass(frozen=True)
class Scope:
    """Which sites to analyse: one `site`, `each` on its own, or by default all of them pooled."""

    site: str | None = None
    each: bool = False

    @property
    def pooled(self) -> bool:
        """Whether the table is analysed whole."""
        return self.site is None and not self.each

    def split(self, table: pd.DataFrame) -> dict[str, pd.DataFrame]:
        """The rows of each site that is analysed on its own."""
        sites = by_site(table)
        if not sites:
            raise DataError(
                "The file was read as one series. If it has sites, name their column with group=."
            )
        if self.site is not None:
            return {one_of("site", self.site, list(sites)): sites[self.site]}
        if len(sites) > MOST_APART:
            raise DataError(
                f"Up to {MOST_APART} sites can be analysed each on its own, and there are {len(sites)}. "
                "Pool them, or choose one."
            )
        return sites

    def sentence(self, table: pd.DataFrame, analysed: int) -> str:
        """What was done. It is empty if the table has no sites."""
        names = list(by_site(table))
        if len(names) < 2:
            return ""
        sites = f"{len(names)} sites in {listing(f'“{name}”' for name in site_columns(table))}"
        if self.site is not None:
            return f"Only {self.site} was analysed, of the {sites}."
        if self.pooled:
            learning = "the models learn from all of them, and forecast each"
            return f"The {sites} ({listing(names)}) were pooled: {learning}."
        if analysed == len(names):
            return f"Each of the {sites} was analysed on its own."
        return f"Of the {sites}, {analysed} could be analysed, each on its own."


def site_columns(table: pd.DataFrame) -> list[str]:
    """The columns that tell sites apart: none, one or two."""
    group = table.attrs.get("group")
    if isinstance(group, list | tuple):
        return list(group)
    return [group] if group else []


def by_site(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each site's rows, by its name."""
    columns = site_columns(table)
    if not columns:
        return {}
    return {JOIN.join(map(str, name)): rows for name, rows in table.groupby(columns)}


def number_columns(table: pd.DataFrame) -> list[str]:
    """The columns that could be forecast."""
    return [str(name) for name in table.select_dtypes("number") if name not in site_columns(table)]


def own_names(table: pd.DataFrame) -> list[str]:
    """The user's names for columns and sites, which no rewording may touch."""
    return [*map(str, table.columns), *by_site(table)]


def file_name(text: str) -> str:
    """A site's name, or a file's, as part of a name that any computer will accept."""
    return re.sub(r"[^\w-]+", "-", text).strip("-")[:LONGEST_NAME] or "data"
