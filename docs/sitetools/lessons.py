"""A notebook, rewritten for a reader: its outputs fit a page, and its code keeps out of the way."""

import ast
import json
import re
from pathlib import Path

from . import explorers, outputs, workbench
from .explorers import Cell

MOST_LINES = 10  # Longer code is folded, unless it is an exercise.
DISPLAY = {"output_type": "display_data", "metadata": {}}
EDIT = re.compile(r"^\d\..*\b(?:change|cut|lower|raise|try) .*[`\d]", re.MULTILINE | re.IGNORECASE)


def read(source: str) -> dict:
    """A notebook, with each cell's source as one string."""
    notebook = json.loads(source)
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
    return notebook


def split_imports(source: str) -> tuple[str, str]:
    """A cell's opening imports, with any choice of warnings to ignore, and the rest of it."""
    end = 0
    for statement in ast.parse(source).body:
        if not ast.unparse(statement).startswith(("import ", "from ", "warnings.filterwarnings(")):
            break
        end = statement.end_lineno
    lines = source.splitlines()
    return "\n".join(lines[:end]), "\n".join(lines[end:]).strip("\n")


def tagged(cell: Cell, tag: str) -> Cell:
    tags = sorted({*cell["metadata"].get("tags", []), tag})
    return cell | {"metadata": cell["metadata"] | {"tags": tags}}


def folded(cell: Cell, label: str) -> Cell:
    """The cell with its code behind a label that unfolds."""
    prompts = {"code_prompt_show": label, "code_prompt_hide": label}
    return tagged(cell | {"metadata": cell["metadata"] | {"mystnb": prompts}}, "hide-input")


def only_summons(code: str, shown: list[str]) -> bool:
    """Whether this code just calls up a question or the workbench, or fetches data: nothing for a reader."""
    if re.fullmatch(r"[\w.]+", code):
        return any('<details name="question-' in markup for markup in shown)
    return bool(re.fullmatch(r"edm\.workbench\(\)|need\([^=]*\)(  # .*)?", code))


def code_cells(cell: Cell, shown: list[str]) -> list[Cell]:
    """What stands in for a code cell, given the HTML of its outputs. Its imports get a folded cell of their own."""
    imports, code = split_imports(cell["source"])
    cells = []
    if imports and code != "edm.workbench()":
        cells.append(folded(cell | {"source": imports, "outputs": [], "id": f"{cell['id']}-in"}, "Imports"))
    is_long = len(code.splitlines()) > MOST_LINES
    is_exercise = any(map(outputs.is_exercise, cell["outputs"]))
    displays = [DISPLAY | {"data": {"text/html": markup}} for markup in shown]
    cell = cell | {"source": code, "outputs": displays}
    if only_summons(code, shown):
        cell = tagged(cell, "remove-input")
    elif "hide-input" in cell["metadata"].get("tags", []) or (is_long and not is_exercise):
        cell = folded(cell, "The code")
    return [*cells, cell] if code else cells


def asks_for_edits(before: Cell, cell: Cell) -> bool:
    """Whether the text before a cell ends in numbered tasks that change its code, rather than move a control."""
    has_controls = any(outputs.explorer_in(each) or outputs.story_in(each) for each in cell["outputs"])
    last_paragraph = before["source"].strip().split("\n\n")[-1]
    return not has_controls and bool(EDIT.search(last_paragraph))


def for_readers(name: str, source: str, site: Path) -> str:
    """The notebook's JSON, ready for Sphinx. Its pictures and animations are written under `site`."""
    notebook = read(source)
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    players = {code[i]["id"]: frame for i, frame in explorers.players(name, code, site).items()}

    def shown(cell: Cell, output: outputs.Output) -> str:
        if outputs.explorer_in(output) and cell["id"] in players:
            return players[cell["id"]]
        if outputs.content(output, "text/plain").startswith("<Workbench"):
            return workbench.as_html(site, pictured=name == "workbench")
        return outputs.as_html(output, site)

    cells = []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            markups = [shown(cell, output) for output in cell["outputs"]]
            if cells and asks_for_edits(cells[-1], cell):
                markups.insert(0, outputs.note(f"To change the code, use {outputs.NOTEBOOK}."))
            cells += code_cells(cell, markups)
        else:
            cells.append(cell)
    return json.dumps(notebook | {"cells": cells})
