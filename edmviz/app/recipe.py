"""The arguments that lead from a file to an analysis. One object both runs them and writes them as Python."""

import io
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from edmviz.basics.errors import DataError, quiet
from edmviz.basics.unclear import Choice, Unclear
from edmviz.inputs.reading.regular import regularise
from edmviz.inputs.reading.table import read_table
from edmviz.studies.analysis import Analysis
from edmviz.studies.guided import analyse

from .sites import JOIN, Scope, site_columns

Progress = Callable[[str, float | None], None]  # Told what is being done, and the share finished if known.


def given(**options: Any) -> dict[str, Any]:
    """The options that were set."""
    return {name: value for name, value in options.items() if value is not None and value not in ("", [])}


@dataclass(frozen=True)
class Recipe:
    """A file's name, and the options for `read_table`, `regularise` (if it has any) and `analyse`."""

    file: str
    reading: dict[str, Any] = field(default_factory=dict)
    binning: dict[str, Any] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    scope: Scope = field(default_factory=Scope)
    content: bytes | None = None  # Of an upload, which has a name but no place on this computer.

    def following(self, choice: Choice) -> "Recipe":
        """The same, with an answer to a question. The time and the sites are always settled in reading."""
        if choice.function == "read_table" or choice.options.keys() <= {"time", "group"}:
            return replace(self, reading=self.reading | choice.options)
        if choice.function == "regularise":
            return replace(self, binning=self.binning | choice.options)
        return replace(self, options=self.options | choice.options)

    def read(self) -> pd.DataFrame:
        """The table. What was assumed is in its `attrs`."""
        with quiet():
            source = self.file if self.content is None else io.BytesIO(self.content)
            table = read_table(source, **self.reading)
            return regularise(table, **self.binning) if "every" in self.binning else table

    def run(self, table: pd.DataFrame, progress: Progress = lambda *_: None) -> "Outcome":
        """The analysis of that table. With each site on its own, one that fails does not stop the rest."""
        target = self.options["target"]
        if self.scope.pooled:
            progress(f"Analysing {target}", None)
            return Outcome(self, table, {"": analyse(table, **self.options)}, {})
        sites, results, failures = self.scope.split(table), {}, {}
        for done, (name, rows) in enumerate(sites.items()):
            if self.scope.each:
                progress(f"Analysing {name}, site {done + 1} of {len(sites)}", done / len(sites))
            else:
                progress(f"Analysing {target} at {name}", None)
            try:
                results[name] = analyse(rows, group=False, **self.options)
            except DataError as error:
                failures[name] = error
        if not results:
            name, first = next(iter(failures.items()))
            if len(sites) == 1 or isinstance(first, Unclear):
                raise first
            raise DataError(
                f"None of the {len(sites)} sites could be analysed on its own. At {name}: {first}"
            )
        return Outcome(self, table, results, failures)

    def reading_code(self) -> str:
        """Python that makes the table, as `data`. `repr` keeps every name a plain string."""
        lines = ["import edmviz as edm", "", f"data = {_call('read_table', repr(self.file), self.reading)}"]
        if "every" in self.binning:
            lines.append(f"data = {_call('regularise', 'data', self.binning)}")
        return "\n".join(lines)

    def analysis_code(self, table: pd.DataFrame) -> str:
        """Python that analyses `data`: as `result`, or with each site on its own, as `results`."""
        if self.scope.pooled:
            group = given(group=table.attrs["group"])
            return f"result = {_call('analyse', 'data', group | self.options)}"
        sites = (
            f"sites = {{{JOIN!r}.join(name): rows for name, rows in data.groupby({site_columns(table)!r})}}"
        )
        options = {"group": False} | self.options
        if self.scope.site is not None:
            return f"{sites}\nresult = {_call('analyse', f'sites[{self.scope.site!r}]', options)}"
        lines = [
            sites,
            "results = {}",
            "for site, rows in sites.items():",
            "    try:",
            f"        results[site] = {_call('analyse', 'rows', options)}",
            "    except edm.DataError as reason:",
            "        print(site, 'was not analysed:', reason)",
        ]
        return "\n".join(lines)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a recipe gave.

    Attributes:
        results: By site. A table that was analysed whole has one, named "".
        failures: Why each other site could not be analysed.
    """

    recipe: Recipe
    table: pd.DataFrame
    results: dict[str, Analysis]
    failures: dict[str, DataError]

    @property
    def reported(self) -> Analysis | dict[str, Analysis]:
        """The results, as a report takes them."""
        return self.results if self.recipe.scope.each else next(iter(self.results.values()))

    @property
    def summary(self) -> str:
        """Which sites were analysed, and how."""
        return self.recipe.scope.sentence(self.table, len(self.results))

    def left_out(self, word: Callable[[DataError], str]) -> list[str]:
        """Each site that could not be analysed, with its reason as `word` puts it."""
        return [f"{name} was not analysed: {word(error)}" for name, error in self.failures.items()]

    def code(self, site: str | None = None) -> str:
        """Python that does it all again. With each site on its own, `result` ends as this one, or the first."""
        lines = [self.recipe.reading_code(), self.recipe.analysis_code(self.table)]
        if self.recipe.scope.each:
            lines.append(f"result = results[{site or next(iter(self.results))!r}]")
        return "\n".join([*lines, "print(result)"])


def _call(function: str, first: str, options: dict[str, Any]) -> str:
    named = [f"{name}={value!r}" for name, value in options.items()]
    return f"edm.{function}({', '.join([first, *named])})"
