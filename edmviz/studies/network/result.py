"""What a network shows: its links, once the number of tests is allowed for."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from edmviz.basics.errors import listing
from edmviz.basics.result import Result, Summary
from edmviz.basics.text import fixed
from edmviz.studies.evidence import ALPHA

from .links import Pair, go_betweens

INDIRECT = (
    "A link may be indirect: if a drives b and b drives c, then a can seem to drive c. A driver that was not "
    "measured can also link two series."
)
VERDICTS = ["supported", "doubtful", "unsupported", "untestable"]
ROWS = 12  # Of the table, in a display.


@dataclass(frozen=True, eq=False, repr=False)
class Network(Result):
    """The result of `network`.

    Attributes:
        table: A row for each (cause, effect). `rho` and `p_value` are as in `ccm`, with the `E` and `tau` shown.
            `lag` is the lag at which the cause is best recovered. `p_adjusted` allows for all the pairs tested,
            and `evidence` is `ccm`'s verdict with that p, but doubtful if it lies between 0.025 and 0.05.
            With `n=0`, `lag` and both p's are blank.
        reasons: Why each pair has its verdict, in a sentence or two.
        names: The series.
        n: The number of surrogates of each.
        notes: What to know before reading the links as causes. Each note is also issued as a warning.
    """

    table: pd.DataFrame
    reasons: pd.Series
    names: list[Hashable]
    n: int
    notes: list[str] = field()

    @property
    def matrix(self) -> pd.DataFrame:
        """ρ, with a row for each cause and a column for each effect. The diagonal is blank."""
        values = np.full((len(self.names), len(self.names)), np.nan)
        values[~np.eye(len(self.names), dtype=bool)] = self.table["rho"]
        names = pd.Index(self.names, tupleize_cols=False)
        return pd.DataFrame(values, names.rename("cause"), names.rename("effect"))

    def pairs(self, evidence: str) -> list[Pair]:
        """The (cause, effect) pairs that have this verdict."""
        return self.table.index[self.table["evidence"] == evidence].tolist()

    def _summary(self) -> Summary:
        among = f"{len(self.table):,} possible links among {len(self.names)} series"
        return self._tested_summary(among) if self.n else self._untested_summary(among)

    def _untested_summary(self, among: str) -> Summary:
        table = self.table.dropna(subset="rho").sort_values("rho", ascending=False, kind="stable")
        return Summary(
            f"No test was run of the {among}.",
            "High skill alone is no evidence of a link: leave out n=0 to test them. The highest come first.",
            _shown(table[["rho", "E"]]),
            [".matrix has ρ for each cause and effect.", INDIRECT],
            ROWS,
        )

    def _tested_summary(self, among: str) -> Summary:
        table, counts = self.table, self.table["evidence"].value_counts()
        clearest_first = np.lexsort(
            (-table["rho"], table["p_adjusted"], table["evidence"].map(VERDICTS.index))
        )
        others = [f"{counts[word]:,} {word}" for word in VERDICTS[1:] if word in counts]
        rest = f"That leaves {listing(others)}. " if others else ""
        if held_back := ((table["p_value"] <= ALPHA) & (table["p_adjusted"] > ALPHA)).sum():
            rest += f"Only the adjustment keeps {held_back:,} from passing: fewer or longer series give more power. "
        return Summary(
            f"The evidence supports {counts.get('supported', 'none')} of the {among}.",
            f"Each pair was tested against {self.n:,} surrogates of its cause, and the adjusted p allows for "
            "testing them all. The clearest come first.",
            _shown(table.iloc[clearest_first].drop(columns="tau")),
            [f"{rest}.reasons says why each pair has its verdict.", INDIRECT + self._examples()],
            ROWS,
        )

    def _examples(self) -> str:
        routes = go_betweens(self.pairs("supported"))
        named = [f"{cause} → {effect} (by way of {via[0]})" for (cause, effect), via in routes.items()]
        return f" Here, other links could explain {listing(named, 3)}." if named else ""


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    """The columns as text, under their usual headings."""
    shown = table.copy()
    for column, places in {"rho": 2, "lag": 0, "E": 0, "p_value": 3, "p_adjusted": 3}.items():
        if column in table:
            shown[column] = [fixed(value, places) for value in table[column].astype(float)]
    return shown.rename(columns={"rho": "ρ", "lag": "best lag", "p_value": "p", "p_adjusted": "adjusted p"})
