"""The shape of the package, and the examples in its docs."""

import ast
import importlib.util
import re
import subprocess
import sys
from pathlib import Path

import pytest

import edmviz as edm

ROOT = Path(__file__).parents[1]
LAYERS = [
    "core",
    "files course",
    "data reading",
    "fisheries guided",
    "scene",
    "theme",
    "render pictures player",
    "storyboards",
    "stories",
    "explanations",
    "verbs",
    "explorers",
    "app exercises",
    "doctor",
    "cli",
    "__main__",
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


def test_imports_run_one_way():
    upward = []
    for path in (ROOT / "edmviz").rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        if parts[1] in ("__init__", "verbs"):  # The front door, which loads the rest on demand.
            continue
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                module = importlib.util.resolve_name(
                    "." * node.level + (node.module or ""), ".".join(parts[:-1])
                )
                for name in module.split(".")[1:2] or [alias.name for alias in node.names]:
                    if name != parts[1] and LAYER.get(name, -1) >= LAYER[parts[1]]:
                        upward.append(f"{path.relative_to(ROOT)} imports {name}")
    assert upward == []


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
