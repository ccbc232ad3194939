"""Files are written whole or not at all, and `~` works in every path."""

import errno
import os
import stat
from pathlib import Path

import pytest

import edmviz as edm
from edmviz import cli
from edmviz.basics.files import write_all, write_new
from edmviz.data import authors

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def fail(monkeypatch, name, *, when=lambda *_: True, error=None):
    """Make `os.<name>` fail, as a full disk would."""
    real = getattr(os, name)

    def failing(*arguments):
        if when(*arguments):
            raise error or OSError(errno.ENOSPC, "No space left on device")
        return real(*arguments)

    monkeypatch.setattr(os, name, failing)


@pytest.fixture(params=["hard links", "no hard links"])
def folder(request, tmp_path, monkeypatch):
    if request.param == "no hard links":
        fail(monkeypatch, "link", error=PermissionError(errno.EPERM, "Operation not permitted"))
    return tmp_path


@pytest.fixture
def home(tmp_path, monkeypatch):
    (home := tmp_path / "home").mkdir()
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("USERPROFILE", str(home))
    monkeypatch.chdir(tmp_path)
    return home


@pytest.fixture(scope="module")
def analysis():
    return edm.analyse(edm.data.logistic(50), n=19)


def test_a_file_is_replaced_only_when_asked(folder):
    write_new(folder / "a", b"one")
    with pytest.raises(edm.DataError, match=r"already exists.*overwrite=True"):
        write_new(folder / "a", b"two")
    with pytest.raises(edm.DataError, match="True or False"):
        write_new(folder / "a", b"two", overwrite="no")
    assert held(folder) == {"a": b"one"}
    write_new(folder / "a", b"two", overwrite=True)
    assert held(folder) == {"a": b"two"}


def test_a_file_that_appears_during_the_write_is_kept(folder, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: (folder / "b").write_bytes(b"theirs"))
    with pytest.raises(edm.DataError, match="b already exists"):
        write_all({folder / "a": b"ours", folder / "b": b"ours"})
    assert held(folder) == {"b": b"theirs"}


@pytest.mark.parametrize("old", [{}, {"a": b"old a"}, {"b": b"old b"}, {"a": b"old a", "b": b"old b"}])
@pytest.mark.parametrize("stage", ["writing", "moving", "interrupted"])
def test_a_failure_leaves_the_folder_as_it_was(folder, monkeypatch, old, stage):
    for name, content in old.items():
        (folder / name).write_bytes(content)
    new = {folder / "a": b"new a", folder / "b": b"new b"}
    error = KeyboardInterrupt() if stage == "interrupted" else None
    with monkeypatch.context() as broken:
        if stage == "writing":
            fail(broken, "fsync")
        else:
            for name in ("replace", "link"):
                fail(broken, name, when=lambda _, to: Path(to).name == "b", error=error)
        with pytest.raises(KeyboardInterrupt if error else edm.DataError):
            write_all(new, overwrite=bool(old))
    assert held(folder) == old
    write_all(new, overwrite=bool(old))
    assert held(folder) == {"a": b"new a", "b": b"new b"}


@posix
def test_permissions_are_the_usual_ones_or_the_old_files(folder):
    (folder / "usual").write_bytes(b"")
    path = write_new(folder / "a", b"one")
    assert path.stat().st_mode == (folder / "usual").stat().st_mode
    path.chmod(0o600)
    write_new(path, b"two", overwrite=True)
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


@posix
def test_a_link_is_written_through(tmp_path):
    (tmp_path / "real").write_bytes(b"old")
    (tmp_path / "link").symlink_to("real")
    write_new(tmp_path / "link", b"new", overwrite=True)
    assert (tmp_path / "link").is_symlink()
    assert held(tmp_path) == {"real": b"new", "link": b"new"}


def test_places_that_cannot_be_written(tmp_path):
    (tmp_path / "a").mkdir()
    with pytest.raises(edm.DataError, match="is a folder"):
        write_new(tmp_path / "a", b"", overwrite=True)
    with pytest.raises(edm.DataError, match="no folder"):
        write_new(tmp_path / "b" / "c", b"")
    with pytest.raises(edm.DataError, match="Cannot write"):
        write_new(tmp_path / ("x" * 300), b"")
    assert os.listdir(tmp_path) == ["a"]


def test_a_report_is_both_files_or_neither(analysis, tmp_path, monkeypatch):
    old = {"r.html": b"old page", "r-forecast.csv": b"old forecast"}
    for name, content in old.items():
        (tmp_path / name).write_bytes(content)
    fail(monkeypatch, "replace", when=lambda _, to: Path(to).suffix == ".html")
    with pytest.raises(edm.DataError, match="No space left"):
        edm.report(analysis, tmp_path / "r.html", overwrite=True)
    assert held(tmp_path) == old


def test_the_home_folder_in_python(analysis, home, monkeypatch):
    edm.report(analysis, "~/report.html")
    edm.stories.cobweb().save("~/story.html")
    edm.explorers.Schaefer().save(Path("~/explorer.gif"), over="u", values=[0.2])
    assert set(held(home)) == {"report.html", "report-forecast.csv", "story.html", "explorer.gif"}
    monkeypatch.setenv("EDMVIZ_DATA", "~/data")
    assert authors.folder() == home / "data"


def test_the_home_folder_in_commands(home, monkeypatch, capsys):
    edm.data.logistic(50).rename_axis("time").to_csv(home / "x-forecast.csv")
    assert cli.main(["report", "~/x-forecast.csv", "-o", "~/x.html", "--force"]) == 1
    assert "is the file being read" in capsys.readouterr().err
    assert cli.main(["report", "~/x-forecast.csv", "--output=~/y.html"]) == 0
    assert cli.main(["lab", "~/course", "--copy-only"]) == 0
    assert {"y.html", "y-forecast.csv", "course"} <= set(os.listdir(home))
    asked = set()
    monkeypatch.setattr(authors, "download", lambda _, where: asked.add(where))
    assert cli.main(["fetch", "~/data"]) == 0
    assert asked == {home / "data"}
