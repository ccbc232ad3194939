"""The shape of the package, and the examples in its docs."""

import ast
import graphlib
import importlib.util
import re
import subprocess
import sys
from pathlib import Path

import pytest

import edmviz as edm

ROOT = Path(__file__).parents[1]
LAYERS = [
    "basics moved",
    "times course editions",
    "core data upgrade",
    "inputs",
    "results",
    "studies",
    "fisheries",
    "show",
    "explorers stories",
    "app exercises",
    "doctor",
    "cli",
    "__init__ __main__",
]
LAYER = {name: i for i, names in enumerate(LAYERS) for name in names.split()}
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_numbers_load_no_graphics():
    code = (
        "import sys, edmviz as edm; print(edm.simplex(edm.embed(edm.data.lynx(), E=2))); print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", code], capture_output=True, encoding="utf-8", check=True
    ).stdout.split()
    assert not {"matplotlib", "plotly", "ipywidgets", "anywidget"} & set(loaded)


def test_importing_leaves_the_slow_parts_of_scipy_until_they_are_needed():
    code = "import sys, edmviz; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"scipy.linalg", "scipy.optimize", "scipy.spatial", "scipy.special"} & set(loaded)


def imports():
    """For each module, those that it imports: at the top, inside a function, or only for a type."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path
        for path in (ROOT / "edmviz").rglob("*.py")
    }
    found = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            wanted = []
            if isinstance(node, ast.Import):
                wanted = [(alias.name, "") for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                source = "." * node.level + (node.module or "")
                source = importlib.util.resolve_name(source, name.rpartition(".")[0])
                wanted = [(source, alias.name) for alias in node.names]
            for source, member in wanted:
                choices = (f"{source}.{member}", f"{source}.{member}.__init__", source, f"{source}.__init__")
                found[name] |= set([choice for choice in choices if choice in paths][:1])
    return found


def test_imports_run_one_way():
    upward = [
        f"{name} imports {other}"
        for name, others in imports().items()
        for other in others
        if name.split(".")[1] != other.split(".")[1]
        and LAYER[other.split(".")[1]] >= LAYER[name.split(".")[1]]
    ]
    assert upward == []


def test_no_import_leads_back_to_where_it_began():
    order = list(graphlib.TopologicalSorter(imports()).static_order())  # It raises on a cycle.
    assert order.index("edmviz.core.library") < order.index("edmviz.core.model")


def test_shared_machinery_imports_no_topic():
    for name, others in imports().items():
        if name.startswith("edmviz.show.") and ".topics." not in name:
            assert [other for other in others if re.search(r"\.topics\.\w+\.", other)] == [], name


@pytest.mark.parametrize(
    ("code", "now"),
    [
        ("from edmviz.core.fit import Fit as it", "edmviz.results.fit"),
        ("import edmviz; it = edmviz.core.space.Space", "edmviz.inputs.space"),
        ("from edmviz.core.smap import SMapFit as it", "edmviz.results.smap"),
        ("import edmviz.explorers.base; it = edmviz.explorers.base.Explorer", "edmviz.show.explorer.base"),
        ("import edmviz; it = edmviz.guided.analysis.Analysis", "edmviz.studies.analysis"),
        ("import edmviz; it = edmviz.fisheries.msy.YieldCurve", "edmviz.fisheries.harvest.msy"),
        ("from edmviz.fisheries.fishery import FisheryFit as it", "edmviz.fisheries.harvest.tsai_fit"),
        ("from edmviz.fisheries.harvest import HarvestRules as it", "edmviz.fisheries.harvest.rules"),
        ("from edmviz.fisheries.returns import ReturnsFit as it", "edmviz.fisheries.salmon.returns"),
        ("from edmviz.pictures import msy; it = msy.figure3", "edmviz.show.topics.msy.tsai2024"),
    ],
)
def test_released_paths_still_import(code, now):
    exec(code, scope := {})
    assert scope["it"].__module__ == now


def test_the_reference_lists_every_public_name():
    reference = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [
        name for name in edm.__all__ if not re.search(rf":: edmviz\.{name}$", reference, re.MULTILINE)
    ] == []


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```python" in page.read_text(encoding="utf-8")],
    ids=lambda page: page.stem,
)
def test_examples_in_the_docs_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(
        "\n".join(re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)),
        scope := {},
    )
    assert scope["edm"] is edm
