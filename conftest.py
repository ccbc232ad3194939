from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def private_jupyter_data(tmp_path_factory: pytest.TempPathFactory, monkeypatch: pytest.MonkeyPatch) -> Path:
    """`edmviz lab` signs notebooks. No test may do that in the user's own database."""
    folder = tmp_path_factory.getbasetemp() / "jupyter-data"
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(folder))
    return folder
