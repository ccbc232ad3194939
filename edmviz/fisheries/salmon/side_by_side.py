"""A table of Ye et al. (2015) with ours beside it, row by row and to the same digits."""

import re
from dataclasses import dataclass

import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError, listing
from edmviz.basics.result import Result, Summary
from edmviz.data.papers import printed

# For each table: the columns that name a row, and the format in which each other column is printed.
SKILL = {"n": "{:z.0f}", "rho": "{:z.3f}", "mae": "{:z.3f}"}
LAYOUTS = {
    "table1": (["stock", "model"], {"predictors": "{}", **SKILL}),
    "table_s1": (["stock"], {"E": "{:z.0f}", "theta": "{:zg}", "delta_mae": "{:z.3f}", "p": "{:z.3f}"}),
    "table_s2": (["model", "versus", "measure"], {"t": "{:z.2f}", "df": "{:z.0f}", "p": "{:z#.2g}"}),
    "table_s3": (["stock", "variable"], {"n": "{:z.0f}", "rho_critical": "{:z.3f}", "rho": "{:z.3f}"}),
    "table_s4": (["stock", "predictors"], SKILL),
}


@dataclass(frozen=True, eq=False, repr=False)
class Beside(Result):
    """`paper` and `ours` hold the same rows and columns, as text with the same digits."""

    paper: pd.DataFrame
    ours: pd.DataFrame

    @property
    def same(self) -> pd.DataFrame:
        """Whether each cell agrees."""
        return self.paper == self.ours

    @property
    def table(self) -> pd.DataFrame:
        """Each printed column followed by ours, then the names of those that differ."""
        pairs = {
            (name, side): values[name]
            for name in self.paper
            for side, values in [("paper", self.paper), ("ours", self.ours)]
        }
        differs = [", ".join(self.paper.columns[~row]) for row in self.same.to_numpy()]
        return pd.DataFrame({**pairs, ("differs", ""): differs})

    @property
    def verdict(self) -> str:
        """The count of rows that match, and the columns in which any differ."""
        count = f"{self.same.all(axis=1).sum()} of {len(self.paper)} rows match in every printed digit."
        differing = listing(self.paper.columns[~self.same.all()])
        return f"{count} The differences are in {differing}." if differing else count

    def _summary(self) -> Summary:
        def spaced(text: object) -> str:  # Spaces let the long names wrap on a narrow screen.
            return re.sub(r"_(?=edm|ricker)", " ", str(text)).replace("+", " + ")

        return Summary(self.verdict, "", self.table.map(spaced).rename(index=spaced), fold=True)


@checks_names
def beside(name: str, ours: pd.DataFrame) -> Beside:
    """The printed table `name`, such as "table_s4", beside `ours`. A row that we lack reads "–"."""
    keys, formats = LAYOUTS[one_of("table", name, LAYOUTS)]
    if not isinstance(ours, pd.DataFrame) or not {*keys, *formats} <= set(ours.columns):
        raise DataError(f"Give the result of ye2015.{name}(), with its columns {listing([*keys, *formats])}.")

    def text(table: pd.DataFrame) -> pd.DataFrame:
        if "predictors" in table:  # The order in which variables were added does not matter.
            table = table.assign(predictors=table["predictors"].map(_in_order))
        table = table.set_index(keys)
        return pd.DataFrame({column: table[column].map(spec.format) for column, spec in formats.items()})

    paper = text(printed("ye2015", name))
    return Beside(paper, text(ours).reindex(paper.index, fill_value="–"))


def _in_order(predictors: str) -> str:
    sets = (each.split("+") for each in predictors.split(" / "))
    return " / ".join("+".join([names[0], *sorted(names[1:])]) for names in sets)
