"""Training, predicting, Jacobians and iteration: plain formulas against the tuned routines, and a new method."""

from dataclasses import dataclass, replace

import field_series
import numpy as np
import pandas as pd
import pytest

import edmviz as edm
from edmviz.core.ccm import convergence, draw_libraries
from edmviz.core.fast.crossmap import Samples, sampled_estimates
from edmviz.core.fast.hyper import objective, squared_differences
from edmviz.core.gp import GP
from edmviz.core.kernel import Hyper, Prior, log_posterior
from edmviz.core.linear import Linear
from edmviz.core.model import Method, Model, iterate
from edmviz.core.simplex import Simplex
from edmviz.core.smap import SMap
from edmviz.inputs.cv import library_of
from edmviz.results.fit import Fit
from edmviz.results.trace import trace_of

METHODS = [
    Simplex(),
    Simplex(6),
    SMap(0),
    SMap(3),
    SMap(2, intercept=False),
    SMap(4, ridge=0.05),
    Linear(),
    GP(Prior(standardise=False), Hyper(np.array([0.8, 0.3]), 1.0, 0.1)),
]
SPACES = {
    "plain": edm.embed(edm.data.ricker(60, noise=0.2), E=2),
    "gaps": edm.embed(field_series.gappy(), E=2, transform="log"),
    "sites": edm.embed(field_series.sites(), E=2, group="site"),
    "driver": edm.embed(edm.data.driven_stock(), target="recruits", lags={"recruits": [0], "may": [0]}),
}
X, Y = (values[SPACES["plain"].usable] for values in (SPACES["plain"].X, SPACES["plain"].y))


@pytest.mark.parametrize("method", METHODS, ids=str)
@pytest.mark.parametrize("case", SPACES)
@pytest.mark.parametrize("cv", [edm.LeaveOneOut(), edm.KFold(3), edm.Forward()], ids=str)
def test_each_tuned_routine_gives_its_plain_twins_numbers(method, case, cv):
    library = library_of(SPACES[case], cv)
    assert method.held_out(library) == pytest.approx(Method.held_out(method, library), rel=1e-7, abs=1e-8)


@pytest.mark.parametrize("method", [*METHODS, GP()], ids=str)
@pytest.mark.parametrize("case", ["plain", "driver"])
def test_jacobians_agree_with_finite_differences(method, case):
    space = SPACES[case]
    model = Fit(space, edm.LeaveOneOut(), method).model
    states = space.X[space.usable][:12] + np.random.default_rng(0).normal(0, 0.03, (12, 2))
    rises = [model.predict(states + nudge) - model.predict(states - nudge) for nudge in 1e-6 * np.eye(2)]
    assert model.jacobian(states) == pytest.approx(np.column_stack(rises) / 2e-6, rel=1e-4, abs=1e-6)


def test_predictions_at_the_librarys_own_states_follow_the_formulas():
    assert Simplex().train(X, Y).predict(X) == pytest.approx(Y)  # Each is its own exact match.
    design = np.column_stack([np.ones(len(X)), X])
    assert Linear().train(X, Y).predict(X) == pytest.approx(
        design @ np.linalg.lstsq(design, Y, rcond=None)[0]
    )
    for state, row, predicted in zip(X, design, SMap(3).train(X, Y).predict(X), strict=True):
        d = np.sqrt(((X - state) ** 2).sum(axis=1))
        w = np.exp(-3 * d / d.mean())
        assert predicted == pytest.approx(row @ np.linalg.lstsq(w[:, None] * design, w * Y, rcond=None)[0])
    K = np.exp(-((X[:, None] - X) ** 2) @ [0.8, 0.3])
    assert METHODS[-1].train(X, Y).predict(X) == pytest.approx(
        K @ np.linalg.solve(K + 0.1 * np.eye(len(X)), Y)
    )


def test_the_gps_tuned_objective_is_the_log_posterior():
    prior, free = Prior(), np.array([-1.0, 0.3, -0.5, -2.0])
    assert -objective(prior, free, squared_differences(X), Y)[0] == pytest.approx(
        log_posterior(prior.hyper(free), prior, X, Y)
    )


def test_tuned_cross_mapping_gives_the_plain_loops_skill():
    result = edm.ccm(edm.data.coupled(80), cause="x", effect="y", E=2, sizes=[10, 40], samples=7, n=0, rng=3)
    library, random = result.fit.library, np.random.default_rng(3)
    turns = draw_libraries(len(library.pool), 7, random)
    drawn = [turns < size for size in (10, 40)]
    assert result.table["rho"].to_numpy() == pytest.approx(
        convergence(Simplex(), library, drawn).mean(axis=1)
    )


def test_iterate_follows_lags_drivers_shocks_and_a_policy():
    random = np.random.default_rng(0)
    states = random.normal(size=(30, 3))
    model = Linear().train(states, 1 + states @ [0.5, -0.3, 2])
    drivers, shocks = random.normal(size=(6, 1)), random.normal(size=(6, 2))
    past = np.array([[1.0, 2, 3], [0, 0, 4]])
    found = iterate(model, past, 6, lags=[0, 2], drivers=drivers, shocks=shocks, policy=lambda y, _: 0.9 * y)
    for path in range(2):
        values = past[path, ::-1].tolist()
        for step in range(6):
            outcome = 1 + 0.5 * values[-1] - 0.3 * values[-3] + 2 * drivers[step, 0] + shocks[step, path]
            assert found[step, path] == pytest.approx(outcome)
            values.append(0.9 * outcome)


@pytest.mark.parametrize("method", [Simplex(), SMap(20), GP()], ids=str)
def test_iterated_predictions_follow_a_chaotic_map(method):
    series = edm.data.logistic(204)
    model = Fit(edm.embed(series.iloc[:200], E=1), edm.LeaveOneOut(), method).model
    assert iterate(model, np.array([[series[200]]]), 3)[:, 0] == pytest.approx(series.loc[201:203], abs=0.03)


@dataclass(frozen=True, eq=False)
class Analogue(Method, Model):
    """Predict whatever followed the one most similar state."""

    X: np.ndarray | None = None
    y: np.ndarray | None = None

    def train(self, X, y):
        return replace(self, X=X, y=y)

    def predict(self, states):
        return self.y[np.linalg.norm(states[:, None] - self.X, axis=2).argmin(axis=1)]


def test_a_new_method_gets_everything_from_one_class():
    space = edm.embed(edm.data.ricker(noise=0.05), E=2, transform="log")
    fit, twin = Fit(space, edm.LeaveOneOut(), Analogue()), edm.simplex(space, k=1)
    pd.testing.assert_frame_equal(fit.table, twin.table)
    assert fit.baselines.equals(twin.baselines)
    pd.testing.assert_frame_equal(fit.forecast(3), twin.forecast(3))
    assert fit.trace(50).predicted == pytest.approx(twin.trace(50).predicted)
    assert "Analogue" in repr(fit)
    drawn, expected = (edm.plot(each).axes[0].lines for each in (fit, twin))
    for line, same in zip(drawn, expected, strict=True):
        np.testing.assert_allclose(line.get_xydata(), same.get_xydata())
    with pytest.raises(edm.DataError, match="Analogue has no explanation"):
        edm.explain(fit)

    options = {"cause": "x", "effect": "y", "E": 2, "sizes": [10, 60], "samples": 3, "n": 19, "rng": 0}
    ours, same = (edm.ccm(edm.data.coupled(100), method=each, **options) for each in (Analogue(), Simplex(1)))
    pd.testing.assert_frame_equal(ours.table, same.table)
    assert ours.null == pytest.approx(same.null)
    assert ours.rho > ours.table["rho"].iloc[0]
    assert ours.p_value == 0.05


def test_a_new_method_can_show_its_own_working():
    class Opened(Analogue):
        pass

    @trace_of.register
    def _(method: Opened, library, stage=None):
        return trace_of(Simplex(1), library)

    space = edm.embed(edm.data.ricker(noise=0.05), E=2)
    plain, opened = (Fit(space, edm.LeaveOneOut(), method).trace(50) for method in (Analogue(), Opened()))
    assert sorted(plain.neighbours) == space.library(50)
    assert opened.neighbours == plain.neighbours[:1]
    assert opened.prediction == plain.prediction


def test_a_models_default_jacobian_is_its_slope():
    class Square(Model):
        def predict(self, states):
            return states[:, 0] ** 2 * states[:, 1]

    assert Square().jacobian(np.array([[3.0, 5]]))[0] == pytest.approx([30, 9])


def test_the_walk_ranks_deeper_when_a_sample_lies_far_away():
    library = library_of(edm.embed(edm.data.logistic(400), E=1), edm.LeaveOneOut())
    highest = library.space.X[library.pool, 0] > np.quantile(library.space.X[library.pool, 0], 0.6)
    (found,) = sampled_estimates(library, [Samples(library, highest[None])], int(highest.sum()), slice(None))
    assert found[0] == pytest.approx(Simplex().held_out(replace(library, pool=library.pool[highest])))


@pytest.mark.parametrize("seed", range(24))
def test_many_libraries_at_once_give_what_each_gives_alone(seed):
    random = np.random.default_rng(seed)
    E, length = [(1, 8), (1, 200), (3, 200), (7, 120), (9, 120), (2, 30)][seed % 6]
    values = random.poisson(3, length) if seed % 4 == 0 else random.normal(size=length)
    cv = edm.KFold(6) if seed % 5 == 0 else edm.LeaveOneOut("self")
    library = library_of(edm.embed(values, E=E), cv)
    whole = len(library.pool)
    least = E + 1 + whole - library.sizes().min()
    sizes = np.linspace(least, whole, 4).astype(int)
    turns = draw_libraries(whole, 11, random)
    found = sampled_estimates(library, [Samples(library, turns < size) for size in sizes], least, slice(None))
    for size, estimates in zip(sizes, found, strict=True):
        alone = [Simplex().held_out(replace(library, pool=library.pool[each < size])) for each in turns]
        assert estimates == pytest.approx(np.array(alone), rel=1e-10)


@pytest.mark.parametrize("thetas", [[0, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5], [4, 2, 6]])
def test_a_sweep_gives_each_thetas_own_fit(thetas):
    library = library_of(edm.embed(edm.data.ricker(700, noise=0.2), E=2), edm.LeaveOneOut())
    few = replace(library, focal=library.focal[::4])
    for theta, predicted in zip(thetas, SMap(0).sweep(few, thetas)[0], strict=True):
        assert predicted[::20] == pytest.approx(
            Method.held_out(SMap(theta), replace(few, focal=few.focal[::20]))
        )
