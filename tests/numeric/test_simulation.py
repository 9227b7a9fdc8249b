import networkx as nx
import numpy as np
import pytest

import symwalk as sw
from symwalk.numeric import simulation


def test_seeded_integers(diamond):
    time = diamond.hitting_time(1, 4)
    sample = time.sample(20_000, rng=1)
    assert sample.dtype == np.int64
    assert (sample == time.sample(20_000, rng=np.random.default_rng(1))).all()
    assert sample.mean() == pytest.approx(4, abs=0.1)


def test_a_walk_that_may_never_stop():
    graph = nx.DiGraph([(0, 1), (0, 2), (2, 3), (3, 2)])
    sample = sw.Walk(graph).hitting_time(0, 1).sample(2000, rng=0)
    assert set(sample) == {1, np.inf}
    assert np.isinf(sample).mean() == pytest.approx(0.5, abs=0.05)
    assert np.isinf(sw.Walk(graph).cover_time(0).sample(10, rng=0)).all()


def test_a_walk_that_takes_too_long():
    time = sw.Walk(nx.DiGraph([(0, 0, {"weight": 10**30}), (0, 1)])).hitting_time(0, 1)
    with sw.set_limits(sample_steps=1e5), pytest.raises(sw.TooLargeError, match="sample_steps"):
        time.sample(5)


def test_the_band(diamond):
    curve = diamond.hitting_time(1, {2, 4}).simulate(range(6), 5000, rng=0)
    lower, upper = curve.band
    true = 1 - 3.0 ** -np.arange(6)
    assert ((lower <= true) & (true <= upper)).all()
    assert curve.error == pytest.approx(1.358 / 5000**0.5, rel=1e-3)  # Kolmogorov's 95% point


@pytest.mark.parametrize("arguments", [(-1,), (1.5,), (5, "seed")])
def test_refusals(diamond, arguments):
    with pytest.raises(sw.SymwalkError, match="must be"):
        diamond.cover_time(1).sample(*arguments)


def test_a_tiny_chance_keeps_its_digits_in_a_late_row():
    graph = nx.cycle_graph(3000, nx.DiGraph)
    graph.add_weighted_edges_from([(2999, 0, 1), (2999, 1, 10**14 - 1)])
    ends = simulation._Simulator(sw.Walk(graph).cover_time(0)._question.definition(), None).ends
    assert ends[-2:].imag == pytest.approx([1e-14, 1], rel=1e-4, abs=0)
