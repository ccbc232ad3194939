"""A user's brood table in one layout: by brood year, with `spawners`, `age4`, `age5` and so on."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from edmviz.basics.arrays import Table
from edmviz.basics.checks import one_of
from edmviz.basics.errors import DataError, listing
from edmviz.fisheries.tables import one_stock
from edmviz.inputs import tables
from edmviz.inputs.reading.headings import words

from .ages import Age, Ages, ages_of, looks_like_an_age
from .brood_years import brood_year_column, years_of

SPAWNERS = ("spawners", "spawner", "escapement")  # In order of preference.
TOTAL = re.compile(
    r"(total |brood )?(recruits|recruitment|returns?|run)( total)?|total|r|rec", flags=re.IGNORECASE
)
PER_SPAWNER = re.compile(r"r ?s|rps|(recruits?|returns?)( per)? spawner")
UNLIKELY = 0.01  # Zeros at either end of the record that are less likely than this stand for blanks.
UNCOUNTED = 0.05  # The share of a total column that the ages may lack without a note.


@dataclass(frozen=True)
class Reading:
    """How a table's columns were understood."""

    columns: dict[Hashable, Age]
    warnings: list[str]
    notes: list[str]  # Shown, but not worth a warning.

    @property
    def ages(self) -> list[int]:
        """Every total age, with or without fish."""
        return sorted({age.total for age in self.columns.values()})

    def label(self, total: int) -> str:
        """'age4', or 'age6+' for a plus group."""
        plus = Age(total, plus=True) in self.columns.values()
        return f"age{total}+" if plus else f"age{total}"

    @property
    def sentence(self) -> str:
        """Which columns make each age, unless their headings say just that."""
        if all(name == f"age{age.total}" for name, age in self.columns.items()):
            return ""
        parts = []
        for total in self.ages:
            names = [repr(name) for name, age in self.columns.items() if age.total == total]
            parts.append(f"{total} is {' + '.join(names)}")
        return f"Age {'; '.join(parts)}."


@dataclass(frozen=True, eq=False)
class BroodTable:
    """The table in our layout. Its other columns keep their names."""

    frame: pd.DataFrame
    reading: Reading
    others: list[Hashable]  # The columns that are neither spawners nor recruits at an age.
    used: list[Hashable]  # The user's names for those that are.

    @property
    def ages(self) -> list[int]:
        """The ages at which any fish came back."""
        return [age for age in self.reading.ages if (self.frame[f"age{age}"] > 0).any()]

    def is_answer(self, name: Hashable) -> bool:
        """Whether a column is the broods' total recruits, or is headed as those per spawner."""
        heading = " ".join(words(str(name)))
        if TOTAL.fullmatch(heading) or PER_SPAWNER.fullmatch(heading):
            return True
        if self.frame[name].dtype.kind not in "iuf":
            return False
        recruits = self.frame[[f"age{age}" for age in self.ages]].sum(axis=1, skipna=False)
        share = (recruits / self.frame[name].astype(float)).dropna()
        return len(share) > 0 and bool(np.allclose(share, 1, atol=0.01))

    @property
    def variables(self) -> list[Hashable]:
        """The columns that could be coordinates: numbers that vary, and do not give away the answer."""
        return [
            name
            for name in tables.measured(self.frame, numbers_only=True)
            if name in self.others
            and self.frame[name].nunique() > 1
            and not (self.is_answer(name) or looks_like_an_age(name))
        ]


def read_broods(
    data: Table | BroodTable,
    *,
    time: tables.Names = None,
    spawners: Hashable = None,
    ages: Ages = None,
    variables: Sequence[Hashable] = (),
) -> BroodTable:
    """Find the brood year, the spawners and the ages. A table that has been read already passes through."""
    if isinstance(data, BroodTable):
        return data
    given = _by_brood_year(data, time)
    parents = _spawners_column(given, spawners)
    candidates = [name for name in given if name != parents]
    if ages is None:  # A variable such as `3.4` is not an age, whatever it looks like.
        candidates = [
            name for name in candidates if name not in variables or str(name).lower().startswith("age")
        ]
    read = ages_of(candidates, ages)
    if not read:
        raise DataError(
            "A brood table has recruits by age, in columns such as 'age4', 'Age5+' or '1.2'. This one has "
            f"{listing(map(repr, given), 12)}. Give each such column its total age, as in ages={{'jacks': 3, ...}}."
        )
    fish = {name: _counts(given, name) for name in read}
    by_age, placeholders = _without_placeholders(_by_age(fish, read))

    ours = by_age.add_prefix("age")
    if parents is not None:
        ours.insert(0, "spawners", _counts(given, parents))
    used = [name for name in given if name in (parents, *read)]
    others = [name for name in given if name not in (*used, *ours)]
    frame = pd.concat([ours, given[others]], axis=1)
    frame.attrs = dict(given.attrs)

    warnings = _uncounted([name for name in given if name not in (*used, *variables)])
    warnings += placeholders + _blanks(fish, read, by_age)
    if empty := [total for total in by_age if not (by_age[total] > 0).any()]:
        warnings.append(f"No fish came back at age {listing(empty)}, so none are forecast there.")
    if {"return", "run", "calendar"} & set(words(str(given.index.name))):
        warnings.append(
            f"{given.index.name!r} was taken as the brood year, when the parents spawned. If each row is a "
            "year's run, these forecasts are wrong: first move each age's column back by that age."
        )
    return BroodTable(frame, Reading(read, warnings, _shortfall(given[others], by_age)), others, used)


def _by_brood_year(data: Table, time: tables.Names) -> pd.DataFrame:
    frame = one_stock(data, brood_year_column(data) if time is None else time)
    frame = frame.set_axis(years_of(frame.index))
    if all(isinstance(year, str) and year.isdecimal() for year in frame.index):
        frame = frame.set_axis(frame.index.astype(int))
    if frame.index.dtype.kind not in "iuf":
        raise DataError(
            "A brood table has the brood year as its index, with one row for each. If the year is in a column, "
            "name it with time=."
        )
    return frame.sort_index()


def _spawners_column(frame: pd.DataFrame, spawners: Hashable) -> Hashable:
    if spawners is not None:
        return one_of("column", spawners, frame.columns)
    if "spawners" in frame:
        return "spawners"
    found = [name for word in SPAWNERS for name in frame if str(name).strip().lower() == word]
    return found[0] if found else None


def _counts(frame: pd.DataFrame, name: Hashable) -> pd.Series:
    """A column of fish, as plain numbers."""
    counts = pd.to_numeric(frame[name], errors="coerce").astype(float)
    if (text := ~np.isfinite(counts) & frame[name].notna()).any():
        raise DataError(
            f"{name!r} holds {frame[name][text].iloc[0]!r} in {frame.index[text][0]}, which is not a count. "
            "Correct it, or read the file with edm.read_table."
        )
    if counts.isna().all() and looks_like_an_age(name):
        raise DataError(f"{name!r} is blank in every year. Drop it, or fill it with 0 if no fish came back.")
    if (counts < 0).any():
        raise DataError(
            f"{name!r} is negative in {listing(frame.index[counts < 0])}. If that is a missing-value code, "
            "leave the cell blank."
        )
    return counts


def _by_age(fish: dict[Hashable, pd.Series], read: dict[Hashable, Age]) -> pd.DataFrame:
    """A column for each total age."""
    totals = sorted({age.total for age in read.values()})
    by_age = pd.DataFrame(
        {total: sum(fish[name] for name, age in read.items() if age.total == total) for total in totals}
    )
    if not (by_age > 0).any(axis=None):
        raise DataError(
            f"There are no fish in {listing(map(repr, read))}. Name the right columns with ages=."
        )
    return by_age


def _return_years(by_age: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(np.add.outer(by_age.index.to_numpy(), by_age.columns), by_age.index, by_age.columns)


def _without_placeholders(by_age: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Blank the zeros that lie outside the years in which any fish returned, as a spreadsheet's do."""
    years, zero = _return_years(by_age), by_age == 0
    counted = years.to_numpy()[by_age > 0]
    first, last = int(counted.min()), int(counted.max())
    inside = by_age[(years >= first) & (years <= last)]
    share_of_zeros = ((inside == 0).sum() / inside.count()).fillna(0).to_numpy()
    notes = []
    for when, cells, fewest in [
        (f"before {first}", zero & (years < first), 3),
        (f"after {last}", zero & (years > last), 1),
    ]:
        count = cells.to_numpy().sum(axis=0)
        if count.sum() >= fewest and np.prod(share_of_zeros**count) < UNLIKELY:
            by_age = by_age.mask(cells)
            notes.append(
                f"No fish are recorded {when}, so the zeros there were read as unknown. Leave them blank."
            )
    return by_age, notes


def _blanks(fish: dict[Hashable, pd.Series], read: dict[Hashable, Age], by_age: pd.DataFrame) -> list[str]:
    """A word on cells left blank in a brood and a year that were both counted. They may mean zero."""
    counted_years = _return_years(by_age)[by_age > 0].to_numpy().ravel()
    counted_broods = pd.DataFrame(fish).notna().any(axis=1)
    first_whole_year = by_age.index[0] + by_age.columns[-1]
    places = []
    for name, counts in fish.items():
        year = counts.index + read[name].total
        blank = counts.isna() & counted_broods & year.isin(counted_years) & (year >= first_whole_year)
        if blank.any():
            places.append(f"{name!r} ({listing(counts.index[blank], 3)})")
    if not places:
        return []
    return [
        f"Broods with a blank age are not scored: {listing(places, 4)}. If a blank there means no fish, write 0."
    ]


def _uncounted(unused: list[Hashable]) -> list[str]:
    """A word on columns that look like ages, and were left out."""
    if not (stray := [name for name in unused if looks_like_an_age(name)]):
        return []
    return [
        f"Not counted among the recruits: {listing(map(repr, stray), 12)}. To count a column, give its age in ages=."
    ]


def _shortfall(others: pd.DataFrame, by_age: pd.DataFrame) -> list[str]:
    """A word on a total that holds more fish than the ages do."""
    counted, notes = by_age.sum(axis=1, skipna=False), []
    for name, column in others.items():
        if looks_like_an_age(name) or not TOTAL.fullmatch(" ".join(words(str(name)))):
            continue
        total = pd.to_numeric(column, errors="coerce").astype(float)
        share = (counted / total[total > 0]).dropna()
        if len(share) and share.max() < 1.01 and share.mean() < 1 - UNCOUNTED:
            notes.append(
                f"The ages add up to {share.mean():.0%} of {name!r} on average, and the rest is not forecast. "
                "If an age is missing, give it in ages=."
            )
    return notes
