"""Tables as the papers print them, misprints included."""

from pathlib import Path

import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.checks import one_of

FOLDER = Path(__file__).with_name("published")


@checks_names
def printed(paper: str, table: str) -> pd.DataFrame:
    """A printed table: of "ye2015", "table1" or "table_s1" to "table_s4"; of "tsai2024", "table1"."""
    folder = FOLDER / one_of("paper", paper, ["ye2015", "tsai2024"])
    name = one_of("table", table, sorted(path.stem for path in folder.glob("*.csv")))
    return pd.read_csv(folder / f"{name}.csv")
