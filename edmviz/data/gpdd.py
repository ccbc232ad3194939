"""The 172 series of the Global Population Dynamics Database (GPDD) that Rogers et al. (2022) analysed."""

import pandas as pd

from edmviz.basics.arguments import checks_names
from edmviz.basics.checks import whole
from edmviz.basics.errors import DataError

from .authors import path

FORMS = {"fd-ut": "change", "gr-ut": "growth", "gr-log": "log"}
ABOUT = {
    "CommonName": "name",
    "TaxonName": "species",
    "TaxonomicClass3": "taxon",
    "Country": "country",
    "SamplingInterval": "sampled",
    "ndatapoints": "values",
    "zeros": "zeros",
}
FOUND = {
    "modelform": "form",
    "E": "E",
    "tau": "tau",
    "theta": "theta",
    "R2abund": "r2",
    "LEmean": "exponent",
    "LEmin": "lower",
}


@checks_names
def gpdd(number: int | None = None) -> pd.Series:
    """The abundances of Rogers et al. (2022): one series by its GPDD `number`, or all, indexed by number and time.

    They are as analysed: lifted clear of zero, and divided by their standard deviation. Gaps are kept. Time is
    the sample's place in its series, from 0; a yearly series asked for alone has its years, if they are known.
    The data state no licence.
    """
    table = pd.read_csv(path("gpdd"))
    if number is None:
        places = [table["MainID"], table.groupby("MainID").cumcount()]
        index = pd.MultiIndex.from_arrays(places, names=["number", "sample"])
        return pd.Series(table["PopRescale"].to_numpy(), index, name="abundance")
    own = table[table["MainID"] == whole("number", number)]
    if own.empty:
        raise DataError(
            f"There is no series {number}. The index of edm.data.gpdd_results() lists the numbers."
        )
    times = pd.RangeIndex(len(own), name="sample")
    first_years = (own["SampleYear"] - times.to_numpy()).dropna().unique()
    if len(first_years) == 1:  # Every sample implies the same one, so there is one sample a year.
        first = int(first_years[0])
        times = pd.RangeIndex(first, first + len(own), name="year")
    return pd.Series(own["PopRescale"].to_numpy(), times, name=own["CommonName"].iloc[0].strip())


@checks_names
def gpdd_results() -> pd.DataFrame:
    """What each series of `gpdd` is, and what Rogers et al. (2022) published for it, under `lyapunov`'s names.

    `r2`, `exponent` and `lower` are their `R2abund`, `LEmean` and `LEmin`.
    """
    about = pd.read_csv(path("gpdd metadata"), index_col="MainID")
    found = pd.read_csv(path("gpdd results"), index_col="MainID")
    table = about[list(ABOUT)].join(found[list(FOUND)]).rename(columns=ABOUT | FOUND)
    table["form"] = table["form"].map(FORMS)
    table["chaotic"] = found["LEclass"] == "chaotic"
    return table.rename_axis("number").sort_index()
