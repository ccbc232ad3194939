"""`edmviz lab` signs our notebooks, and only ours."""

import nbformat
from nbformat.sign import NotebookNotary

from edmviz import cli, course


def test_exact_copies_are_trusted_and_edited_ones_are_not(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "new" / "jupyter"))
    edited = nbformat.read(course.folder() / course.FIRST, 4)
    edited.cells[0].source += " Mine."
    nbformat.write(edited, tmp_path / course.FIRST)
    assert cli.main(["lab", str(tmp_path), "--copy-only"]) == 0
    notary = NotebookNotary()
    paths = list(tmp_path.glob("*.ipynb"))
    untrusted = [path.name for path in paths if not notary.check_signature(nbformat.read(path, 4))]
    notary.store.close()
    assert notary.db_file.startswith(str(tmp_path))
    assert untrusted == [course.FIRST] and len(paths) > 10


def test_the_course_opens_even_if_signing_fails(tmp_path, monkeypatch, capsys):
    (tmp_path / "file").write_text("")
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "file" / "jupyter"))
    served = []
    monkeypatch.setattr(cli, "serve", lambda module, *_: served.append(module) or 0)
    assert cli.main(["lab", str(tmp_path / "course")]) == 0
    assert served == ["jupyterlab"] and "Could not mark" in capsys.readouterr().out
