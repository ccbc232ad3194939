import os
from pathlib import Path

import pandas as pd
import pytest

import edmviz as edm
from edmviz.data import authors


@pytest.fixture(autouse=True)
def private_jupyter_data(tmp_path_factory, monkeypatch):
    """`edmviz lab` signs notebooks. No test may do that in the user's own database."""
    folder = tmp_path_factory.getbasetemp() / "jupyter-data"
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(folder))
    return folder


@pytest.fixture(scope="session")
def authors_data():
    """Skip unless the papers' files are at hand; tests never download them."""
    if not all(authors.is_intact(source, authors.folder()) for source in authors.SOURCES.values()):
        pytest.skip("needs the authors' data: run `edmviz fetch`, or set EDMVIZ_DATA")


@pytest.fixture(scope="session")
def edwards(authors_data):
    return edm.data.edwards()


@pytest.fixture(scope="session")
def reference():
    """The folder of peers' stored inputs and outputs."""
    folder = os.environ.get("EDMVIZ_REFERENCE")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs pyEDM's and GPEDM's stored outputs: set EDMVIZ_REFERENCE")
    return Path(folder)


@pytest.fixture(scope="session")
def pyedm(reference):
    """Read pyEDM's inputs (rows numbered from 1) and outputs."""

    def read(name):
        if (path := reference / "pyedm" / "input" / f"{name}.csv").exists():
            return pd.read_csv(path).rename(index=lambda row: row + 1)
        return pd.read_csv(reference / "pyedm" / "output" / f"{name}_valid.csv")

    return read
