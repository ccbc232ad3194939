"""The arguments that lead from a file to an analysis. One object both runs them and writes them as Python."""

import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import pandas as pd

from edmviz.basics.errors import DataError, quiet
from edmviz.basics.unclear import Choice, Unclear
from edmviz.inputs.reading.regular import regularise
from edmviz.inputs.reading.table import read_table
from edmviz.studies.analysis import Analysis
from edmviz.studies.guided import analyse

from .forecasts import Results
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

    def following(self, choices: Iterable[Choice]) -> "Recipe":
        """The same, with answers to questions. The time and the sites are always settled in reading."""
        reading, binning, options = dict(self.reading), dict(self.binning), dict(self.options)
        for choice in choices:
            if choice.function == "read_table" or choice.options.keys() <= {"time", "group"}:
                reading |= choice.options
            elif choice.function == "regularise":
                binning |= choice.options
            else:
                options |= choice.options
        return replace(self, reading=reading, binning=binning, options=options)

    def read(self) -> pd.DataFrame:
        """The table. What was assumed is in its `attrs`."""
        with quiet():
            source = self.file if self.content is None else io.BytesIO(self.content)
            table = read_table(source, **self.reading)
            return regularise(table, **self.binning) if "every" in self.binning else table

    def run(self, table: pd.DataFrame, progress: Progress) -> "Outcome":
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
        if results:
            return Outcome(self, table, results, failures)
        name, first = next(iter(failures.items()))
        if len(sites) == 1 or isinstance(first, Unclear):
            raise first
        raise DataError(f"None of the {len(sites)} sites could be analysed on its own. At {name}: {first}")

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
        groups = f"data.groupby({site_columns(table)!r})"
        sites = f"sites = {{{JOIN!r}.join(name): rows for name, rows in {groups}}}"
        options = {"group": False} | self.options
        if self.scope.site is not None:
            return f"{sites}\nresult = {_call('analyse', f'sites[{self.scope.site!r}]', options)}"
        return (
            f"{sites}\nresults = {{}}\n"
            "for site, rows in sites.items():\n"
            "    try:\n"
            f"        results[site] = {_call('analyse', 'rows', options)}\n"
            "    except edm.DataError as reason:\n"
            "        print(site, 'was not analysed:', reason)"
        )


class Origin(NamedTuple):
    """How results came from a file.

    Attributes:
        assumed: What was assumed in reading it.
        code: Python that repeats the analysis.
        scope: Which sites were analysed, and how.
    """

    assumed: Sequence[str] = ()
    code: str = ""
    scope: str = ""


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
    def reported(self) -> Results:
        """The results, as a report takes them."""
        return self.results if self.recipe.scope.each else next(iter(self.results.values()))

    @property
    def summary(self) -> str:
        """Which sites were analysed, and how."""
        return self.recipe.scope.sentence(self.table, len(self.results))

    def left_out(self, say: Callable[[object], str]) -> list[str]:
        """Each site that could not be analysed, with its reason as `say` puts it."""
        return [f"{name} was not analysed: {say(error)}" for name, error in self.failures.items()]

    def origin(self, say: Callable[[object], str]) -> Origin:
        """What a report tells of the file, with each message as `say` puts it."""
        assumed = [say(note) for note in self.table.attrs["assumed"]]
        return Origin(assumed, self.code(), " ".join([self.summary, *self.left_out(say)]))

    def code(self, site: str | None = None) -> str:
        """Python that does it all again. With each site on its own, `result` ends as this one, or the first."""
        lines = [self.recipe.reading_code(), self.recipe.analysis_code(self.table)]
        if self.recipe.scope.each:
            lines.append(f"result = results[{site or next(iter(self.results))!r}]")
        return "\n".join([*lines, "print(result)"])


def _call(function: str, first: str, options: dict[str, Any]) -> str:
    named = [f"{name}={value!r}" for name, value in options.items()]
    return f"edm.{function}({', '.join([first, *named])})"
