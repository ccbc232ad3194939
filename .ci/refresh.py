"""Run notebooks and save their outputs as the repository keeps them: stills, and no widget state.

    python .ci/refresh.py notebooks/03-simplex.ipynb

An explorer leaves two outputs: its widget, and its still as both PNG and HTML. Only the PNG is kept.
"""

import os
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

KERNEL = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}
VIEW = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, 4)
    here = {"metadata": {"path": str(path.parent)}}
    NotebookClient(
        notebook, kernel_name="python3", record_timing=False, coalesce_streams=True, resources=here
    ).execute()
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        for output in cell.outputs:
            data = output.get("data", {})
            data.pop(VIEW, None)
            if "edm-still-of-" in data.get("text/html", ""):
                del data["text/html"]
        cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
    nbformat.write(notebook, path)


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    for name in sys.argv[1:]:
        refresh(Path(name))
