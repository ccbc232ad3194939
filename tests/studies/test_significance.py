"""Surrogates, the three tests, and work spread over executors."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.core.fast import stacks
from edmviz.core.fast.crossmap import Samples, sampled_estimates
from edmviz.core.library import Library
from edmviz.core.simplex import Simplex
from edmviz.core.surrogates import KEEPS, Null
from edmviz.studies import repeat

STOCK = edm.data.driven_stock()


@pytest.mark.parametrize("T", [36, 37])
@pytest.mark.parametrize("null", KEEPS)
def test_surrogates_keep_what_they_say_at_any_length_and_in_any_units(null, T):
    series = np.exp(edm.data.linear(T)) + 3 * np.sin(np.arange(T) * np.pi / 3)
    period = 6 if null == "seasonal" else None
    drawn = edm.surrogates(series, null=null, n=5, period=period, rng=1)
    assert not np.allclose(drawn[0], series) and not np.allclose(drawn[0], drawn[1])
    np.testing.assert_allclose(
        edm.surrogates(1e6 * series + 5, null=null, n=5, period=period, rng=1), 1e6 * drawn + 5
    )
    if null == "phase":
        np.testing.assert_allclose(np.abs(np.fft.rfft(drawn[0])), np.abs(np.fft.rfft(series)))
    elif null == "seasonal":
        np.testing.assert_allclose(
            drawn[0].groupby(series.index % 6).mean(), series.groupby(series.index % 6).mean()
        )
    else:
        assert sorted(drawn[0]) == sorted(series)
    holed = edm.surrogates(series.drop([4, 20]), null=null, n=2, period=period, rng=1)
    assert list(holed.index[holed[0].isna()]) == [4, 20]


@pytest.mark.parametrize("null", ["shuffle", "phase"])
def test_columns_randomised_together_keep_their_correlation(null):
    space = edm.embed(STOCK, target="may", lags={"may": [0], "jun": [0]})
    drawn = Null(null).draw(space.timeline, space.values, 1, 0)
    assert np.corrcoef(drawn["may"][0], drawn["jun"][0])[0, 1] == pytest.approx(
        STOCK["may"].corr(STOCK["jun"])
    )


def test_each_null_value_is_the_statistic_of_its_surrogate():
    series = edm.data.ricker(60, noise=0.1).drop(30)
    test = edm.nonlinearity_test(edm.embed(series, E=2, transform="log"), n=150, rng=0)
    assert test.p_value == 1 / 151
    for i in (0, 149):
        mae = edm.scan_theta(edm.embed(test.surrogate(i), E=2)).table["mae"]
        np.testing.assert_allclose(test.errors[i], mae)
        assert test.null[i] == pytest.approx(mae[0] - mae.min())


def test_driver_test_against_separate_fits(monkeypatch):
    def run():
        return edm.driver_test(
            STOCK, target="recruits", drivers=["jan", "may"], E=2, transform="log", n=39, rng=0
        )

    def rho(**extra):
        return edm.simplex(
            edm.embed(STOCK, target="recruits", lags={"recruits": [0, 1], **extra}, transform="log")
        ).skill.rho

    test = run()
    assert test.table.loc["may", "delta_rho"] == pytest.approx(rho(may=[0]) - rho())
    assert (
        test.table.loc["may", "p_adjusted"]
        == 1 / 40
        < test.table.loc["jan", "p_value"]
        <= test.table.loc["jan", "p_adjusted"]
    )
    monkeypatch.setattr(stacks, "STACKED_CELLS", 0)  # The route for long series.
    pd.testing.assert_frame_equal(run().null, test.null)


@pytest.mark.parametrize("rounded", [False, True], ids=["smooth", "ties"])
def test_sampled_libraries_match_a_search_of_each(rounded):
    data = edm.data.coupled(150).round(1 if rounded else 12)
    library = edm.ccm(data, cause="x", effect="y", E=2, n=0, samples=1, cv=edm.LeaveOneOut(2)).fit.library
    for size in (9, 40, 140):
        pools = [
            np.sort(np.random.default_rng(i).choice(library.pool, size, replace=False)) for i in range(3)
        ]
        samples = Samples(library, np.array([np.isin(library.pool, pool) for pool in pools]))
        searched = [
            Simplex().held_out(Library(library.space, library.focal, pool, library.near)) for pool in pools
        ]
        np.testing.assert_allclose(sampled_estimates(library, [samples], size, slice(None))[0], searched)


def test_cross_mapping_finds_the_direction_and_the_lag():
    data = edm.data.coupled(400)
    right, wrong = (edm.ccm(data, cause=a, effect=b, E=2, n=99, rng=0) for a, b in ("xy", "yx"))
    assert "evidence that x drives y" in right.sentence and "no clear" not in right.sentence
    assert "no clear evidence that y drives x" in wrong.sentence
    assert right.table["rho"].is_monotonic_increasing
    assert right.by_lag().idxmax() == 1
    assert edm.ccm(data, cause="x", effect="y", E=2, lag=1, n=0, samples=2).rho == pytest.approx(
        right.by_lag()[1]
    )
    groups = pd.concat(
        [edm.data.coupled(60, rng=i).assign(site=i, z=edm.data.linear(60, rng=i)) for i in range(3)]
    )
    pooled = edm.ccm(groups, cause="x", effect=["y", "z"], E=2, group="site", n=19, samples=5, rng=0)
    assert pooled.table.index[-1] == 3 * 59 and pooled.fit.space.E == 4


def test_monthly_dates_get_the_seasonal_null():
    data = edm.data.seasonal_pair().set_axis(pd.period_range("2000-01", periods=120, freq="M"))
    assert edm.ccm(data, cause="x", effect="y", E=2, n=19, samples=2).kind == Null("seasonal", 12)


def everything(executor):
    options = {"rng": 5, "executor": executor}
    crossed = edm.ccm(edm.data.coupled(), cause="x", effect="y", E=2, n=300, **options)
    driven = edm.driver_test(STOCK, target="recruits", drivers=["may"], E=1, n=150, **options)
    tested = edm.nonlinearity_test(edm.embed(STOCK["recruits"], E=1), n=150, **options)
    return np.concatenate([crossed.table["rho"], crossed.null, driven.null["may"], tested.null])


def test_a_process_pool_changes_no_number():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        np.testing.assert_array_equal(everything(pool), everything(None))


def test_a_dask_cluster_changes_no_number():
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    with (
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=2, dashboard_address=None, host="127.0.0.1"
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        np.testing.assert_array_equal(everything(client.get_executor()), everything(None))


def test_an_interrupt_cancels_the_rest_and_closes_the_bar(monkeypatch):
    import threading

    bars, started, release = [], [], threading.Event()

    class Bar:
        def __init__(self, **options):
            self.total, self.closed = options["total"], False
            bars.append(self)

        def update(self):
            pass

        def close(self):
            self.closed = True

    def job(i):
        started.append(i)
        if i == 2:
            raise KeyboardInterrupt
        return i < 2 or release.wait()

    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    monkeypatch.setattr("tqdm.auto.tqdm", Bar)
    monkeypatch.setattr(repeat, "PATIENCE", -1)
    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(KeyboardInterrupt):
            repeat.run(job, [(i,) for i in range(50)], pool, "test")
        release.set()
    assert max(started) <= 3
    assert [(bar.total, bar.closed) for bar in bars] == [(50, True)]


def test_differenced_cross_mapping_estimates_one_step_changes_at_every_lag():
    data = edm.data.coupled(100)
    by_hand, built_in = (
        edm.ccm(table, cause="x", effect="y", E=2, n=0, samples=1, transform=kind)
        for table, kind in ((data.diff(), None), (data, "diff"))
    )
    np.testing.assert_allclose(built_in.by_lag(), by_hand.by_lag())
