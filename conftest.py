"""Settings for the tests and for the examples in the docs."""

import gc
import os

for _threads in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # Each core has a test process.
    os.environ.setdefault(_threads, "1")
os.environ.setdefault("MPLBACKEND", "Agg")

import networkx as nx  # noqa: E402
import pytest  # noqa: E402
import sympy  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

import symwalk as sw  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("EXAMPLES", 30)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # SymPy makes many small objects, and few cycles.


@pytest.fixture(autouse=True, scope="session")
def usual_names(doctest_namespace):
    """What the examples in docstrings take as imported."""
    doctest_namespace.update(nx=nx, sw=sw, sympy=sympy)


@pytest.fixture
def diamond():
    """The paper's four-node example."""
    return sw.Walk(nx.Graph([(1, 2), (1, 3), (1, 4), (2, 3), (3, 4)]))
