"""What the opening tour claims."""

import edmviz as edm

N = edm.data.salmon()


def test_two_booms_take_the_same_route():
    explorer = edm.explore(N)
    for boom in (33, 98):
        route = [explorer.set(t=boom + i).current.panels[1]["focal"] for i in range(3)]
        high = [[bool(v[0] > 3) for v in (mark.x, mark.y)] for mark in route]
        assert high == [[False, True], [True, False], [False, False]]


def test_the_hit_and_the_miss():
    fit = edm.simplex(edm.embed(N, E=2, transform="log"))
    hit, miss = fit.trace(79), fit.trace(78)
    assert hit.neighbours == [82, 15, 57]
    assert all(N[t + 1] < N[t] for t in [79, *hit.neighbours])
    assert all(N[t + 1] < 2 for t in miss.neighbours)
    assert fit.skill.rho > fit.baselines["rho"].max()
    assert fit.baselines["mae"]["linear AR"] < fit.skill.mae < fit.baselines["mae"]["mean"]
