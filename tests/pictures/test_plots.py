import sys

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest

import symwalk as sw
from tests import brute


@pytest.fixture(autouse=True)
def closing_figures():
    yield
    plt.close("all")


def test_a_plot_shows_the_law():
    graph = nx.house_graph()
    time, cdf = sw.Walk(graph).cover_time(0), np.array(brute.cover(graph, 0).cdf(20), float)
    _, (left, right) = plt.subplots(1, 2)
    assert time.plot(range(20), ax=left) is left
    assert np.allclose(left.lines[0].get_ydata(), cdf)
    bars = time.plot(range(20), "pmf", ax=right).patches
    assert np.allclose([bar.get_height() for bar in bars], np.diff(cdf, prepend=0))
    assert time.plot().lines[0].get_ydata()[-1] > 0.95


def test_the_default_times_do_not_skip_a_periodic_law():
    [line] = sw.Walk(nx.path_graph(40)).hitting_time(0, 39).plot("pmf").lines
    assert line.get_ydata().max() > 1e-3


def test_overlays_are_labelled(diamond):
    ax = diamond.cover_time(1).plot(method=["exact", "paper", "bounds", "sample"], size=50)
    labels = {text.get_text() for text in ax.get_legend().get_texts()}
    assert labels == {"exact", "approximate (paper)", "bounds", "simulated (50 walks)"}
    with pytest.raises(sw.errors.ArgumentError, match="plain cover time"):
        diamond.hitting_time(1, 4).plot(method="bounds")


def test_drawings(diamond):
    texts = [text.get_text() for text in diamond.commute_chain(1, 4).draw((1, 0), (1, 1)).texts]
    assert (texts.count("1/3"), texts.count("1/2"), texts.count("4\N{PRIME}")) == (9, 6, 1)
    ax = sw.Walk(nx.path_graph(["$a", r"\b$", "c"])).draw("$a", "c")
    ax.figure.canvas.draw()
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["start", "target"]
    assert sw.Walk(nx.empty_graph(1)).draw(pos={0: (0, 0)}).patches


def test_spectrum():
    points = sw.Walk(nx.petersen_graph()).plot_spectrum().collections[0].get_offsets()
    assert np.allclose(sorted(points.tolist()), [[-2 / 3, 0], [1 / 3, 0], [1, 0]])


def test_a_missing_extra_gives_the_command(diamond, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(sw.SymwalkError, match=r'pip install "\.\[plot\]"'):
        diamond.draw()


def test_the_default_times_span_a_law_that_is_slow_to_simulate():
    slow = sw.Walk.from_matrix([["0.999999", "0.000001"], [0, 1]], nodes=["$a_$", "b"])
    ax = slow.hitting_time("$a_$", "b").plot()
    ax.figure.canvas.draw()
    assert 0.98 < ax.lines[0].get_ydata()[-1] < 0.999
