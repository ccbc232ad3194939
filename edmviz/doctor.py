"""`edmviz doctor`: check what a workshop depends on, and name the fix for anything wrong."""

import json
import os
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from . import course
from .basics.version import __version__
from .data import authors

PIP = f'"{sys.executable}" -m pip install'
MAIN_PACKAGES = ("numpy", "pandas", "jupyterlab", "ipywidgets")
EXTENSIONS = {"@jupyter-widgets/jupyterlab-manager": "jupyterlab_widgets", "anywidget": "anywidget"}


class Check(NamedTuple):
    """What was found. With a `fix`, something is wrong; if `optional`, the lessons still run."""

    found: str
    fix: str = ""
    optional: bool = False


def versions() -> Check:
    """Every dependency is installed, and new enough."""
    from packaging.requirements import Requirement

    def is_met(needed: Requirement) -> bool:
        try:
            return needed.specifier.contains(metadata.version(needed.name), prereleases=True)
        except metadata.PackageNotFoundError:
            return False

    requirements = map(Requirement, metadata.requires("edmviz") or ())
    wrong = [each for each in requirements if not each.marker and not is_met(each)]
    if wrong:
        fix = " ".join([PIP, *(f'"{each}"' for each in wrong)])
        return Check(f"missing or too old: {', '.join(each.name for each in wrong)}", fix)
    main = ", ".join(f"{name} {metadata.version(name)}" for name in MAIN_PACKAGES)
    return Check(f"edmviz {__version__}, Python {sys.version.split()[0]}, {main}")


def widgets() -> Check:
    """JupyterLab can find the browser's half of the widgets."""
    from jupyter_core.paths import jupyter_path

    folders = [Path(folder) for folder in jupyter_path("labextensions")]
    absent = []
    for name, package in EXTENSIONS.items():
        if not any((folder / name / "package.json").exists() for folder in folders):
            absent.append(package)
    if absent:
        fix = f"{PIP} --force-reinstall --no-deps {' '.join(absent)}, where JupyterLab itself runs; then restart it"
        return Check(f"JupyterLab lacks the extension of {' and '.join(absent)}", fix)
    return Check("JupyterLab has both widget extensions")


def kernel() -> Check:
    """The kernel that the notebooks name starts, has this edmviz, and can draw an explorer."""
    from jupyter_client.manager import start_new_kernel

    fix = f'"{sys.executable}" -m ipykernel install --sys-prefix; and remove any other "python3" in `jupyter kernelspec list`'
    code = "import edmviz; edmviz.explore()._repr_mimebundle_(); print(edmviz.__version__)"
    replies: list[dict] = []
    try:
        manager, client = start_new_kernel(
            kernel_name="python3", startup_timeout=60, stderr=subprocess.DEVNULL
        )
    except (OSError, RuntimeError, KeyError) as error:
        return Check(f"the python3 kernel does not start ({error})", fix)
    try:
        reply = client.execute_interactive(code, timeout=180, output_hook=replies.append)["content"]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    if reply["status"] != "ok":
        return Check(f"the python3 kernel cannot run edmviz ({reply['ename']}: {reply['evalue']})", fix)
    if __version__ not in "".join(each["content"].get("text", "") for each in replies).split():
        return Check("the python3 kernel has another version of edmviz", fix)
    return Check("the python3 kernel starts and draws an explorer")


def notebooks() -> Check:
    """The course is installed whole."""
    found = [json.loads(path.read_text(encoding="utf-8")) for path in course.folder().glob("*.ipynb")]
    return Check(f"{len(found)} installed") if found else Check("none installed", "install edmviz again")


def data() -> Check:
    """The lessons' downloaded files are here and unchanged. Nothing is downloaded."""
    where = authors.folder()
    absent = [source.name for source in authors.SOURCES.values() if not authors.is_intact(source, where)]
    if absent:
        other = "correct EDMVIZ_DATA" if os.environ.get("EDMVIZ_DATA") else "`edmviz fetch --from COPY`"
        found = f"missing or altered in {where}: {', '.join(absent)}. Lessons will show saved results in their place"
        return Check(found, f"run `edmviz fetch` while online, or {other}", optional=True)
    if not where.is_absolute():
        found = f"EDMVIZ_DATA is the relative path {where}, which notebooks find only if `edmviz lab` is started here"
        return Check(found, f"set EDMVIZ_DATA to {where.resolve()}", optional=True)
    return Check(f"all {len(authors.SOURCES)} downloaded files are in {where}")


CHECKS = (versions, widgets, kernel, notebooks, data)


def examine() -> int:
    """Print every check; return 1 if the lessons would not run."""
    failed = False
    for check in CHECKS:
        try:
            result = check()
        except Exception as error:  # A broken installation can fail in any way, and that is the finding.
            found = f"could not be checked ({type(error).__name__}: {error})"
            result = Check(found, "install edmviz again, in a fresh environment")
        if not result.fix:
            print(f"ok   {check.__name__}: {result.found}", flush=True)
            continue
        status = "note" if result.optional else "FAIL"
        print(f"{status} {check.__name__}: {result.found}\n     Fix: {result.fix}", flush=True)
        failed |= not result.optional
    return int(failed)
