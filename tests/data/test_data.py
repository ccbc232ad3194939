"""Simulators, bundled series, and downloading the authors' data from a local server."""

import dataclasses
import functools
import hashlib
import http.server
import os
import threading

import numpy as np
import pytest

import edmviz as edm
from edmviz import cli, doctor
from edmviz.data import authors


@pytest.mark.parametrize(
    "name", ["logistic", "ricker", "linear", "lorenz", "salmon", "coupled", "seasonal_pair", "driven_stock"]
)
def test_simulators_are_seeded_and_have_both_noises(name):
    simulate = functools.partial(getattr(edm.data, name), 50)
    base = simulate(noise=0.05, rng=1)
    assert list(base.index) == list(range(1, 51)) and np.isfinite(base.to_numpy()).all()
    assert base.equals(simulate(noise=0.05, rng=1)) and simulate().equals(simulate())
    assert not base.equals(simulate(noise=0.05, rng=2))
    blurred = simulate(noise=0.05, obs_noise=1e-4, rng=1)  # It blurs the record without changing the path.
    assert 0 < np.abs((blurred - base).to_numpy()).max() < 0.01


def test_simulators_follow_their_equations():
    x, N = edm.data.logistic().to_numpy(), edm.data.ricker().to_numpy()
    np.testing.assert_allclose(x[1:], 3.8 * x[:-1] * (1 - x[:-1]))
    np.testing.assert_allclose(N[1:], N[:-1] * np.exp(3 * (1 - N[:-1])))
    x, y, z = edm.data.lorenz(dt=0.001).to_numpy().T
    for values, slope in ((x, 10 * (y - x)), (y, x * (28 - z) - y), (z, x * y - 8 / 3 * z)):
        np.testing.assert_allclose(np.gradient(values, 0.001)[1:-1], slope[1:-1], atol=0.02)
    S = edm.data.salmon(noise=0) / 10
    R = S * np.exp(2 - 8 * S - 6 * S.shift() - 4 * S.shift(2) - 2 * S.shift(3))
    np.testing.assert_allclose(S[9:], 0.8 * (0.003 * R.shift(3) + 0.917 * R.shift(4) + 0.08 * R.shift(5))[9:])


def test_simulators_of_several_variables_follow_their_equations():
    x, y = edm.data.coupled(x_on_y=0.2, y_on_x=0.05).to_numpy().T
    np.testing.assert_allclose(x[1:], (x * (3.8 - 3.8 * x - 0.05 * y))[:-1])
    np.testing.assert_allclose(y[1:], (y * (3.5 - 3.5 * y - 0.2 * x))[:-1])
    web = edm.data.food_web(noise=0, obs_noise=0)
    for name, r, push in [
        ("daphnia", 2.8, web["algae"] - 1),
        ("mayflies", 2.75, 1 - web["perch"]),
        ("mussels", 2.95, 0),
    ]:
        grown = web[name] * np.exp(r * (1 - web[name]) + 0.15 * push)
        np.testing.assert_allclose(web[name].iloc[1:], grown.iloc[:-1])
    stock = edm.data.driven_stock(month="feb", noise=0)
    R, z = stock["recruits"], (stock["feb"] - 13) / 0.8
    np.testing.assert_allclose(R.iloc[1:], (R * np.exp(2.2 * (1 - R) + 0.5 * z)).iloc[:-1])
    seasons = edm.data.seasonal_pair(24, season=2, noise=0)
    angle = 2 * np.pi * np.arange(1, 25) / 12
    np.testing.assert_allclose(seasons, 2 * np.sin(np.column_stack([angle, angle - 0.8])), atol=1e-12)


@pytest.mark.parametrize(
    ("name", "length", "peak", "source"),
    [("lynx", 114, "1904", "Elton"), ("sunspots", 309, "1957", "NOAA"), ("el_nino", 732, "1998-03", "NOAA")],
)
def test_bundled_series(name, length, peak, source):
    series = getattr(edm.data, name)()
    assert (series.count(), str(series.idxmax())) == (length, peak)
    assert series.attrs["source"].startswith(source)
    assert series.attrs["licence"] == ("none stated" if name == "lynx" else "public domain")


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A stand-in host with one made-up file, and an empty cache."""
    content, requests = b"year,x\n1,2\n", []
    source = authors.Source(
        "A paper", "owner/repo", "abc", "data/file.csv", hashlib.sha256(content).hexdigest()
    )

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_response(host.status)
            self.end_headers()
            self.wfile.write(host.content)

        def log_message(self, *_):
            pass

    host = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    host.content, host.status, host.requests = content, 200, requests
    threading.Thread(target=host.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setattr(authors, "HOST", f"http://127.0.0.1:{host.server_port}")
    monkeypatch.setattr(authors, "SOURCES", {"key": source})
    monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("EDMVIZ_DATA", raising=False)
    yield host
    host.shutdown()
    host.server_close()


def test_download_once_then_cache(server):
    assert authors.path("key").read_bytes() == authors.path("key").read_bytes() == server.content
    assert server.requests == ["/owner/repo/abc/data/file.csv"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [("content", "checksum was wrong"), ("status", "answered 404"), ("offline", "no connection")],
)
def test_a_failed_download_says_what_to_do_and_keeps_nothing(server, tmp_path, fault, message):
    if fault == "offline":
        server.shutdown()
        server.server_close()
    setattr(server, fault, {"content": b"other", "status": 404}.get(fault))
    with pytest.raises(edm.DataError, match=f"{message}.*edmviz fetch.*EDMVIZ_DATA"):
        authors.path("key")
    assert not list((tmp_path / "cache").glob("*"))


def test_a_named_folder_is_only_read_until_fetch_fills_it(server, tmp_path, monkeypatch):
    monkeypatch.setenv("EDMVIZ_DATA", str(tmp_path / "stick"))
    with pytest.raises(edm.DataError, match=r"has no file\.csv"):
        authors.path("key")
    assert not server.requests
    assert cli.main(["fetch"]) == 0
    authors.path("key").write_bytes(b"edited")
    with pytest.raises(edm.DataError, match="checksum differs"):
        authors.path("key")
    assert cli.main(["fetch"]) == 1
    assert (tmp_path / "stick" / "file.csv").read_bytes() == b"edited"


def test_fetch_gets_what_it_can_and_names_the_rest(server, tmp_path, monkeypatch, capsys):
    good = authors.SOURCES["key"]
    bad = {name: dataclasses.replace(good, path=name, sha256="0" * 64) for name in ("a.csv", "b.csv")}
    monkeypatch.setattr(authors, "SOURCES", bad | {"key": good})
    assert cli.main(["fetch"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "Could not download a.csv" in line and "Also missing: b.csv" in line
    assert [path.name for path in (tmp_path / "cache").iterdir()] == ["file.csv"]


def test_fetch_from_a_stick_needs_no_network_and_then_no_stick(server, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (stick := tmp_path / "stick").mkdir()
    (stick / "file.csv").write_bytes(b"saved again by a spreadsheet")
    assert cli.main(["fetch", "--from", "stick"]) == 1
    assert "no unaltered file.csv" in capsys.readouterr().err
    (stick / "file.csv").write_bytes(server.content)
    assert cli.main(["fetch", "--from", "stick"]) == 0
    (stick / "file.csv").unlink()
    assert authors.path("key").read_bytes() == server.content and not server.requests


def test_a_relative_data_folder_is_noticed_and_reaches_the_kernel_whole(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EDMVIZ_DATA", "stick")
    assert cli.main(["fetch"]) == 0
    assert doctor.data().fix == f"set EDMVIZ_DATA to {tmp_path / 'stick'}"
    inherited = []
    monkeypatch.setattr(cli, "serve", lambda *_: inherited.append(os.environ["EDMVIZ_DATA"]) or 0)
    assert cli.main(["lab"]) == 0
    assert inherited == [str(tmp_path / "stick")] and not doctor.data().fix


@pytest.mark.usefixtures("authors_data")
def test_the_classics_have_their_dates_and_give_the_published_findings():
    measles, chickenpox = edm.data.measles(), edm.data.chickenpox()
    assert [str(each.index[i]) for each in (measles, chickenpox) for i in (0, -1)] == [
        "1928-01", "1972-06", "1931-01", "1972-06",
    ]  # fmt: skip
    assert str(measles.idxmax()) == "1941-03" and len(measles) == 534
    assert [len(edm.data.blowflies(culture)) for culture in (1, 2, 3, 4)] == [275, 111, 111, 361]
    flask = edm.data.paramecium_didinium()
    for cause, effect, rho in [("paramecium", "didinium", 0.65), ("didinium", "paramecium", 0.84)]:
        link = edm.ccm(flask, cause=cause, effect=effect, E=3, n=0, rng=0)
        assert link.table["rho"].iloc[-1] == pytest.approx(rho, abs=0.005)
