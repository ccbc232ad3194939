"""`edmviz report`: its flags, its messages in terms of them, and its work."""

import argparse
import re
import shlex
import sys
from dataclasses import replace

import pandas as pd

from edmviz.basics.errors import DataError
from edmviz.basics.files import path_of
from edmviz.basics.unclear import Choice, Unclear
from edmviz.inputs.reading.table import match
from edmviz.times.bins import PERIODS

from .fields import FIELDS, READING, TRANSFORMS, as_choice, step_of
from .recipe import Recipe, given
from .sites import Scope, by_site, number_columns, own_names
from .wording import NO_VALUE, Voice

REPEATABLE = ("missing", "keep", "skip")  # A value like -9e36 needs a flag to itself, with an equals sign.


def add_flags(report: argparse.ArgumentParser) -> None:
    """Give the command its options."""
    add = report.add_argument
    add("file", metavar="FILE").required = False  # See `find_file`.
    add("--target", metavar="COLUMN", help="the column to forecast; needed if there are several")
    beside = "OUT-forecast.csv goes beside it"
    add("-o", "--output", type=path_of, required=True, metavar="OUT.html", help=beside)
    add("--force", "--overwrite", action="store_true", help="replace those two files if they exist")
    sites = report.add_mutually_exclusive_group()
    sites.add_argument("--site", metavar="NAME", help="analyse this site alone (default: pool them all)")
    sites.add_argument("--each", action="store_true", help="analyse each site on its own")
    add("--drivers", nargs="+", default=[], metavar="COLUMN", help="columns that might help")
    add("--steps", type=int, default=3, help="how far to forecast (default 3)")
    add("--level", type=float, default=0.9, help="the intervals' coverage (default 0.9)")
    add("--transform", default="auto", choices=[name or "none" for name in TRANSFORMS.values()])
    add("--method", choices=["ensemble", "single"], help="what forecasts (default ensemble)")
    add("--period", type=int, help="steps in a seasonal cycle")
    _add_reading_flags(report)


def _add_reading_flags(report: argparse.ArgumentParser) -> None:
    add = report.add_argument_group("reading the file").add_argument
    add("--sheet", help="the sheet of a workbook")
    add("--time", nargs="+", metavar="COLUMN", help="the time column or columns; false to number the rows")
    add("--group", nargs="+", metavar="COLUMN", help="the one or two columns that tell sites apart")
    add("--columns", nargs="+", metavar="COLUMN", help="read only these")
    add("--header", type=int, metavar="LINE", help="the line of the headings; 0 if there are none")
    add("--skip", nargs="+", action="extend", type=int, metavar="LINE", help="lines to leave out")
    add("--missing", nargs="+", action="extend", metavar="CODE", help="codes for a missing value")
    add("--keep", nargs="+", action="extend", type=float, metavar="VALUE", help="odd values that are real")
    add("--censored", help="read <0.5 as half, limit, zero or missing")
    truths = ["true", "false"]
    add("--dayfirst", nargs="?", const="true", type=str.lower, choices=truths, help="is 03/04 in April?")
    forms = "how a doubtful time is written, such as year-quarter or split-year"
    add("--time-as", metavar="FORM", help=forms)
    add("--century", type=int, help="that of the earliest two-digit year, such as 1900")
    add("--decimal", metavar="MARK", help="a point or a comma")
    add("--sep", help="the character between columns, or tab")
    add("--encoding", help="such as cp1250, if accented letters come out wrong")
    add("--step", type=step_of, help="the time step, such as 2 or 7D")
    bins = f"merge samples by {', '.join(PERIODS)} or a number"
    add("--regularise", dest="every", type=step_of, metavar="BIN", help=bins)
    add("--how", help="merge them by mean (the default), median, sum, min, max, first or last")


def find_file(options: argparse.Namespace) -> bool:
    """Whether a file was named. In `--group site FILE` it is taken at first for a second group."""
    if options.file is None and len(options.group or []) > 1:
        options.file = options.group.pop()
    return options.file is not None


def flag(name: str, value: object) -> str | None:
    """An argument as it is typed after `edmviz report`; None if it has no flag."""
    if name not in FIELDS:
        return None
    option = "--regularise" if name == "every" else f"--{name.replace('_', '-')}"
    if value is NO_VALUE:
        return option
    values = value if isinstance(value, list | tuple) else [value]
    words = [_typed(each) for each in values]
    looks_like_a_flag = any(re.match("""["']?-""", word) for word in words)
    if looks_like_a_flag and (name in REPEATABLE or len(words) == 1):
        return " ".join(f"{option}={word}" for word in words)
    return " ".join([option, *words])


def _typed(value: object) -> str:
    """A value that a shell will pass on whole. Double quotes suit Windows too, so they are preferred."""
    if isinstance(value, bool) or value is None:
        return str(value).lower()
    text = repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)
    if text == "\t":
        return "tab"
    if re.fullmatch(r"[\w.+-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'


def _remedy(choice: Choice) -> str:
    flags = [str(flag(name, value)) for name, value in choice.options.items()]
    return f"add `{' '.join(flags)}`"


class CommandVoice(Voice):
    """Names an option by its flag."""

    def option(self, name: str, value: object) -> str | None:
        return flag(name, value)

    def order(self, name: str, value: object) -> str | None:
        return f"add {flag(name, value)}" if name in FIELDS else None


COMMAND = CommandVoice()


def report(options: argparse.Namespace) -> int:
    """Read, analyse and write. A problem is raised in the command's own words."""
    from .report import destinations, save

    source = path_of(options.file)
    for path in destinations(options.output, options.force, "add --force"):
        if path.exists() and source.exists() and path.samefile(source):
            raise DataError(f"{path} is the file being read. Choose another name for the report.")
    names = [options.file]

    def say(message: object) -> str:
        return message.worded(_remedy) if isinstance(message, Unclear) else COMMAND.say(message, names)

    try:
        recipe = reading_recipe(options)
        table = recipe.read()
        names += own_names(table)
        recipe = replace(_for_analysis(recipe, options, table), file=source.name)
        outcome = recipe.run(table, _show_progress)
    except DataError as error:
        raise DataError(say(error)) from None
    origin = outcome.origin(say)
    page, forecast = save(outcome.reported, options.output, origin, overwrite=options.force)

    lines = [*origin.assumed, outcome.summary, *outcome.left_out(say)]
    if outcome.summary and recipe.scope.pooled:
        lines.append("To analyse them apart, add --each, or --site and a name.")
    lines += [f"{site}: {each.verdict}" if site else each.verdict for site, each in outcome.results.items()]
    print(*filter(None, lines), f"Wrote {page} and {forecast}.", sep="\n")
    return 0


def reading_recipe(options: argparse.Namespace) -> Recipe:
    """A recipe with the flags that say how to read the file."""
    typed = given(**{name: getattr(options, name) for name in READING})
    if "how" in typed and "every" not in typed:
        raise DataError("--how says how to merge samples. Add --regularise, or leave it out.")
    return Recipe(options.file).following(as_choice(name, _meant(name, typed[name])) for name in typed)


def _meant(name: str, typed: object) -> object:
    """The argument that a reading flag stands for."""
    if name == "dayfirst":
        return typed == "true"
    if name == "sep" and typed == "tab":
        return "\t"
    if name in ("time", "group") and isinstance(typed, list) and len(typed) == 1:
        return False if typed[0].lower() == "false" else typed[0]
    return typed


def _for_analysis(recipe: Recipe, options: argparse.Namespace, table: pd.DataFrame) -> Recipe:
    columns, numbers = list(table.columns), number_columns(table)
    if options.target is None and len(numbers) > 1:
        choices = [Choice(f"To forecast {name}", {"target": name}, "analyse") for name in numbers[:20]]
        raise Unclear(f"The file has {len(numbers)} columns of numbers.", choices)
    chosen = given(
        target=match(options.target, columns) if options.target else numbers[0],
        drivers=[match(name, columns) for name in options.drivers],
        **{name: getattr(options, name) for name in ("steps", "level", "method", "period")},
    )
    if options.transform != "auto":
        chosen["transform"] = None if options.transform == "none" else options.transform
    site = options.site
    if site is not None:
        site = next((name for name in by_site(table) if name.lower() == site.lower()), site)
    return replace(recipe, options=chosen | recipe.options, scope=Scope(site, options.each))


def _show_progress(doing: str, _: float | None) -> None:
    if sys.stderr.isatty():
        print(f"{doing}…", file=sys.stderr)
