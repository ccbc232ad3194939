"""The `edmviz` command."""

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from . import course
from .app import command as report
from .basics.errors import DataError
from .basics.files import path_of
from .basics.version import __version__
from .data import authors
from .upgrade import upgrade


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one line."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"edmviz: {message}. See `{self.prog} --help`.\n")


def parser() -> Parser:
    """All the commands and their options."""
    top = Parser(prog="edmviz", description="Learn and explore empirical dynamic modelling.")
    top.add_argument("--version", action="version", version=f"edmviz {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    about = "copy the course to a folder, or bring it up to date there, and open it"
    lab = commands.add_parser(
        "lab", help=about, epilog="Other options, written --name=value, go to JupyterLab."
    )
    lab.add_argument(
        "folder", nargs="?", type=path_of, default="edmviz-course", metavar="DIR", help="default: %(default)s"
    )
    lab.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")

    app = commands.add_parser("app", help="serve the workbench on this computer")
    app.add_argument("--port", type=int, default=8866)
    app.add_argument("--no-browser", action="store_true")

    fetch = commands.add_parser("fetch", help="download the lessons' data")
    fetch.add_argument(
        "folder", nargs="?", type=path_of, metavar="DIR", help="default: EDMVIZ_DATA if set, else a cache"
    )
    about = "take them from this folder, with no network"
    fetch.add_argument("--from", dest="copy", type=path_of, metavar="COPY", help=about)

    commands.add_parser("doctor", help="check the installation")
    report.add_flags(commands.add_parser("report", help="analyse a spreadsheet and write a web page"))
    return top


def serve(module: str, *arguments: str) -> int:
    """Run a server in this Python. Where it can, it takes this process's place, and so gets Ctrl-C itself."""
    command = [sys.executable, "-m", module, *arguments]
    sys.stdout.flush()
    if os.name == "posix":
        os.execv(sys.executable, command)
    server = subprocess.Popen(command)
    while True:
        with suppress(KeyboardInterrupt):  # The server got the same Ctrl-C, and must first stop its kernels.
            return server.wait()


def lab(options: argparse.Namespace) -> int:
    """Bring the learner's folder up to date, and open the tour."""
    folder = Path(os.path.realpath(options.folder))
    done = upgrade(folder)
    if done.failures and not (folder / done.tour).is_file():
        raise DataError(f"Cannot put the course in {folder}. {done.failures[0]}")
    print(f"The course is in {folder}: {len(done.copied)} notebooks copied.", *done.news(), sep="\n")
    if done.edited:
        print(f"Kept your versions of {', '.join(done.edited)}. Rename one to get a fresh copy.")
    if done.failures:
        advice = "Nothing is lost. Run this again to finish, or name another folder."
        print(f"edmviz: The course is not all up to date. {done.failures[0]} {advice}", file=sys.stderr)
    try:
        course.sign()
    except Exception as error:  # Jupyter's settings or its database are at fault. The course works anyway.
        comfort = "Their stories will play once you run them."
        print(f"Could not mark the notebooks as trusted ({error}). {comfort}")
    if options.copy_only:
        return 1 if done.failures else 0
    settings = [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url=/lab/tree/{done.tour}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        settings.append("--allow-root")
    return serve("jupyterlab", *settings, *options.extra)


def fetch(options: argparse.Namespace) -> int:
    """Get whatever is missing. A file that cannot be had does not stop the others."""
    where = options.folder or authors.folder()
    failures = {}
    for source in authors.SOURCES.values():
        try:
            if options.copy:
                authors.copy_in(source, options.copy, where)
            print(f"{source.paper}: {authors.download(source, where)}", flush=True)
        except DataError as error:
            failures[source.name] = error
    if failures:
        first, *others = failures
        also = f" Also missing: {', '.join(others)}." if others else ""
        raise DataError(f"{failures[first]}{also}")
    if where != authors.folder():
        print(f"To use this folder, set the environment variable EDMVIZ_DATA to {where.resolve()}")
    return 0


def app(options: argparse.Namespace) -> int:
    """Serve the workbench until Ctrl-C."""
    from .app.server import main as server

    return server.serve(course.folder() / course.WORKBENCH, options.port, not options.no_browser)


def doctor(_: argparse.Namespace) -> int:
    """Check the installation."""
    from .doctor import examine

    return examine()


COMMANDS = {"lab": lab, "app": app, "fetch": fetch, "doctor": doctor, "report": report.report}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. A problem is one line on standard error, and a non-zero exit."""
    if hasattr(sys.stdout, "reconfigure"):  # An old Windows console has no Greek.
        sys.stdout.reconfigure(errors="replace")
    options, extra = parser().parse_known_args(arguments)
    if options.command == "lab":
        options.extra = extra
    elif extra:
        parser().error(f"unknown option {extra[0]}")
    if options.command == "report" and not report.find_file(options):
        parser().error("the following arguments are required: FILE")
    if options.command in ("lab", "app") and os.environ.get("EDMVIZ_DATA"):
        # A kernel starts in its notebook's folder, where a relative path would lead nowhere.
        os.environ["EDMVIZ_DATA"] = os.path.abspath(authors.folder())
    try:
        return COMMANDS[options.command](options)
    except (DataError, OSError) as error:
        print("edmviz:", " ".join(str(error).split()), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
