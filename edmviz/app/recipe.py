"""The arguments that lead from a file to an analysis. One object both runs them and writes them as Python."""

import io
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from edmviz.basics.errors import quiet
from edmviz.inputs.reading.regular import regularise
from edmviz.inputs.reading.table import read_table
from edmviz.studies.analysis import Analysis, analyse


def given(**options: Any) -> dict[str, Any]:
    """The options that were set."""
    return {name: value for name, value in options.items() if value is not None and value not in ("", [])}


@dataclass(frozen=True)
class Recipe:
    """A file's name, and the options for `read_table`, `regularise` (if `every` is set) and `analyse`."""

    file: str
    reading: dict[str, Any] = field(default_factory=dict)
    every: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    content: bytes | None = None  # Of an upload, which has a name but no place on this computer.

    def read(self) -> pd.DataFrame:
        """The table. What was assumed is in its `attrs`."""
        with quiet():
            source = self.file if self.content is None else io.BytesIO(self.content)
            table = read_table(source, **self.reading)
            return regularise(table, every=self.every, group=table.attrs["group"]) if self.every else table

    def run(self, table: pd.DataFrame) -> Analysis:
        """The analysis of that table."""
        return analyse(table, group=table.attrs["group"], **self.options)

    def code(self, table: pd.DataFrame) -> str:
        """Python that does the same. `repr` keeps every name a plain string."""

        def call(function: str, first: str, **options: Any) -> str:
            named = [f"{name}={value!r}" for name, value in options.items()]
            return f"edm.{function}({', '.join([first, *named])})"

        group = given(group=table.attrs["group"])
        lines = ["import edmviz as edm", "", f"data = {call('read_table', repr(self.file), **self.reading)}"]
        if self.every:
            lines.append(f"data = {call('regularise', 'data', every=self.every, **group)}")
        lines += [f"result = {call('analyse', 'data', **group, **self.options)}", "print(result)"]
        return "\n".join(lines)
