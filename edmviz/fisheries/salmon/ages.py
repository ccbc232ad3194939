"""Which columns of a brood table hold recruits, and at what age, from headings such as `Age5+` and `1.3`."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from numbers import Real
from typing import Any, TypeAlias

from edmviz.basics.checks import names_of, one_of
from edmviz.basics.errors import DataError, listing

Ages: TypeAlias = Sequence[Hashable] | Mapping[Any, Any] | None

OLDEST = 99
NUMBERS = re.compile(r"(\D*?)(\d{1,2})(?:([._,-]|sub)(\d))?(\D*)")
SUBSCRIPTS = str.maketrans({small: f"sub{digit}" for digit, small in enumerate("₀₁₂₃₄₅₆₇₈₉")})
AGE_WORDS = {"age", "ages", "aged", "old", "olds", "yo"}
FISH_WORDS = {"a", "r", "x", "n", "rec", "recruit", "recruits", "ret", "return", "returns", "run", "fish"}
OTHER_WORDS = {"at", "total", "plus", "y", "yr", "yrs", "year", "years"}


@dataclass(frozen=True)
class Heading:
    """A heading that could name an age: one number, or two as in 1.3 and 5₂."""

    words: frozenset[str]
    first: int
    joint: str
    second: int | None
    plus: bool

    @property
    def plainly_an_age(self) -> bool:
        """`age4` and `1.3` are. `R4`, `X1` and `4` count only in a table that has nothing plainer."""
        return bool(self.words & AGE_WORDS) or self.second is not None or self.plus


@dataclass(frozen=True)
class Age:
    """Years from a brood's spawning to a column's return. A plus group holds older fish too."""

    total: int
    plus: bool = False


def heading_of(name: Hashable) -> Heading | None:
    """The parts of a heading, or None if it is not an age's."""
    found = NUMBERS.fullmatch(str(name).lower().translate(SUBSCRIPTS))
    if not found:
        return None
    before, first, joint, second, after = found.groups()
    words = frozenset(re.findall(r"[^\W\d_]+|%", f"{before} {after}"))
    if not words <= AGE_WORDS | FISH_WORDS | OTHER_WORDS:
        return None
    if isinstance(name, Real) and int(first) > 2 and second == "0":  # The label 4.0 is plain 4.
        joint, second = None, None
    plus = "+" in after or "plus" in words
    return Heading(words - {"plus"}, int(first), joint or "", None if second is None else int(second), plus)


def ages_of(columns: Sequence[Hashable], ages: Ages) -> dict[Hashable, Age]:
    """The age of each column of recruits, by the user's `ages=` or else by the headings."""
    if ages is None:
        return _found(columns)
    if isinstance(ages, Mapping):
        return _mapped(columns, ages)
    return _read(_listed(columns, names_of("ages", ages)))


def looks_like_an_age(name: Hashable) -> bool:
    """Whether a column that was not counted deserves a word."""
    text = str(name).lower()
    if re.search(r"(?<![a-z])age[\W_]*\d|\d[\W_]*sw\b|^(jacks?|grilse)$", text):
        return True
    heading = heading_of(name)
    return heading is not None and (
        heading.plainly_an_age or (heading.first > 1 and "x" not in heading.words)
    )


def _ask_for_ages(problem: str, name: Hashable, likely_age: int) -> DataError:
    return DataError(f"{problem} Give each column its total age, as in ages={{{name!r}: {likely_age}, ...}}.")


def _headings(columns: Sequence[Hashable]) -> dict[Hashable, Heading]:
    headings = {name: heading for name in columns if (heading := heading_of(name))}
    return {name: each for name, each in headings.items() if each.first or each.second is not None}


def _found(columns: Sequence[Hashable]) -> dict[Hashable, Age]:
    """Every column whose heading is an age. Two that could be the same fish are refused."""
    headings = _headings(columns)
    plain = {name: each for name, each in headings.items() if each.plainly_an_age}
    if not plain and 0 in columns:  # The columns are only numbered.
        return {}
    styles = {each.words for each in plain.values()}
    if plain:  # `R6+` brings in `R4` and `R5`.
        headings = {name: each for name, each in headings.items() if name in plain or each.words in styles}
    elif len({each.words for each in headings.values()}) > 1:
        raise DataError(
            f"{listing(map(repr, headings), 12)} could each be an age. List the ones that are, with ages=."
        )
    read = _read(list(headings))
    all_plus = all(age.plus for age in read.values())
    for (name, age), (other, its) in permutations(read.items(), 2):
        within = its.total == age.total or (age.plus and not all_plus and its.total > age.total)
        if within and headings[name].second is None:  # 1.3 and 2.2 are of one age, but are different fish.
            raise DataError(
                f"{name!r} and {other!r} could count the same fish. List the columns to add up, with ages=."
            )
    return read


def _listed(columns: Sequence[Hashable], wanted: list[Hashable]) -> list[Hashable]:
    """The columns that a list names, whether by their headings or by their ages."""
    chosen: list[Hashable] = []
    for each in wanted:
        asked = heading_of(each)
        if each in columns or asked is None or asked.words:
            chosen.append(one_of("column", each, columns))
        elif asked.second is None:
            chosen += _at_age(columns, asked.first)
        else:
            pair = asked.first, asked.second
            same = [name for name, its in _headings(columns).items() if (its.first, its.second) == pair]
            chosen += same or [one_of("column", each, columns)]
    return list(dict.fromkeys(chosen))


def _at_age(columns: Sequence[Hashable], total: int) -> list[Hashable]:
    if found := [name for name, age in _found(columns).items() if age.total == total]:
        return found
    problem = f"No heading among {listing(map(repr, columns), 12)} says age {total}."
    raise _ask_for_ages(problem, "column", total)


def _mapped(columns: Sequence[Hashable], ages: Mapping[Any, Any]) -> dict[Hashable, Age]:
    """Ages given by column, or columns given by age."""
    pairs = list(ages.items())
    if all(key not in columns and value in columns for key, value in pairs):
        pairs = [(name, age) for age, name in pairs]
    return {one_of("column", name, columns): _age_given(name, age) for name, age in pairs}


def _age_given(name: Hashable, age: Hashable) -> Age:
    heading = heading_of(age)
    if isinstance(age, Real) and not isinstance(age, bool) and float(age).is_integer():
        heading = heading_of(int(float(age)))  # 2.0 is two years, and not the European 2.0.
    if heading is None or str(age).startswith("-") or not _total(heading, european=True):
        raise DataError(
            f"The age of {name!r} must be a total age from 1 to {OLDEST}, such as 4 or '5+', or a European "
            f"one such as '1.2'; got {age!r}."
        )
    return Age(_total(heading, european=True), heading.plus)


def _read(columns: list[Hashable]) -> dict[Hashable, Age]:
    """The ages of columns that all hold recruits."""
    headings = _headings(columns)
    for name in columns:
        if name not in headings:
            raise _ask_for_ages(f"The heading {name!r} does not say an age.", name, 4)
    single = {each.first for each in headings.values() if each.second is None}
    for name, each in headings.items():
        if each.first > 9 and not single >= set(range(9, each.first)):
            tens, units = divmod(each.first, 10)
            problem = (
                f"{name!r} could mean {each.first} years old, or {tens}.{units} with its point left out."
            )
            raise _ask_for_ages(problem, name, tens + units + 1 if tens < 4 else tens)
    european = _is_european(headings)
    return {name: Age(_total(each, european), each.plus) for name, each in headings.items()}


def _is_european(headings: dict[Hashable, Heading]) -> bool:
    """Whether two numbers are winters in fresh water and at sea (1.3), and not Gilbert and Rich's (5₂).

    Their first number is the total age, so it is the larger.
    """
    pairs = {name: (each.first, each.second) for name, each in headings.items() if each.second is not None}
    if not pairs or not all(first > second > 0 for first, second in pairs.values()):
        return True
    joints, oldest = {headings[name].joint for name in pairs}, max(first for first, _ in pairs.values())
    if joints == {"sub"} or ("." not in joints and oldest > 3):
        return False
    if joints == {"."} and oldest <= 3:
        return True
    name, (first, second) = next(iter(pairs.items()))
    problem = f"{name!r} is age {first + second + 1} in European notation, and {first} in Gilbert–Rich."
    raise _ask_for_ages(problem, name, first)


def _total(heading: Heading, european: bool) -> int:
    if heading.second is None or not european or heading.joint == "sub":
        return heading.first
    return heading.first + heading.second + 1  # The first winter is spent in the gravel.
