"""The stationary law, the mean hitting times and Kemeny's constant."""

from __future__ import annotations

import sympy

from symwalk.advice import advice
from symwalk.algebra.field import Matrix, Scalar
from symwalk.chain import (
    Chain,
    Row,
    balanced_law,
    closed_classes,
    dense,
    restrict,
    surely_reaching,
)
from symwalk.errors import ArgumentError
from symwalk.exact.work import matrix_cost
from symwalk.limits import require
from symwalk.progress import track
from symwalk.sums.terms import Bundle


def stationary(chain: Chain) -> Row:
    """The one law pi with pi M = pi."""
    states, *others = closed_classes(chain.rows)
    if others:
        raise ArgumentError(
            f"The stationary law is not unique, as {chain.nodes[states[0]]!r} and "
            f"{chain.nodes[others[0][0]]!r} lie in different closed classes. Take one on its own."
        )
    return balanced_law(chain.rows, states[0]) or _by_visits(chain, states)


def _by_visits(chain: Chain, states: list[int]) -> Row:
    """pi is in proportion to the mean numbers of visits between two returns to one state."""
    _weigh(chain, 1, "The stationary law")
    first, *rest = states
    place = {u: i for i, u in enumerate(rest)}
    backwards = list(zip(*_block(chain, place), strict=True))
    [visits] = chain.field.solve(backwards, [dense(restrict(chain.rows[first], place), len(rest))])
    total = 1 + sum(visits)
    return {u: mean / total for u, mean in zip(states, [1, *visits], strict=True)}


def mean_hitting_times(chain: Chain) -> list[list[sympy.Expr]]:
    """Row i, column j: the mean time from i to j."""
    n, exact = len(chain), chain.field.to_sympy
    _weigh(chain, n, "The matrix of mean hitting times", "hitting_time() (symwalk hit) for one")
    if _is_irreducible(chain):
        pi, z = _fundamental(chain)
        return [[exact((z[j][j] - z[i][j]) / pi[j]) for j in range(n)] for i in range(n)]
    columns = [_means_to(chain, j) for j in track(range(n), n, "Solving for means")]
    return [[exact(c[i]) if i in c else sympy.oo for c in columns] for i in range(n)]


def _means_to(chain: Chain, target: int) -> Row:
    """The means that are finite."""
    sure = surely_reaching(chain.rows, target)
    place = {u: i for i, u in enumerate(sure)}
    [means] = chain.field.solve(_block(chain, place), [[1] * len(sure)]) if sure else [[]]
    return {target: 0, **dict(zip(place, means, strict=True))}


def kemeny_constant(chain: Chain) -> Scalar:
    """The mean time to a target drawn from the stationary law, which is trace(Z) - 1."""
    if not _is_irreducible(chain):
        raise ArgumentError(
            "Kemeny's constant needs every node to reach every other. Take one closed class."
        )
    _weigh(chain, len(chain), "Kemeny's constant")
    _, z = _fundamental(chain)
    return sum(row[i] for i, row in enumerate(z)) - 1


def _fundamental(chain: Chain) -> tuple[Row, Matrix]:
    """pi, and Z = (I - M + 1 pi)^-1."""
    n, pi = len(chain), stationary(chain)
    transposed = [[chain.rows[u].get(v, 0) - pi[v] for u in range(n)] for v in range(n)]
    return pi, chain.field.solve(transposed, [dense({u: 1}, n) for u in range(n)])


def _is_irreducible(chain: Chain) -> bool:
    return len(closed_classes(chain.rows)[0]) == len(chain)


def _block(chain: Chain, place: dict[int, int]) -> Matrix:
    return [dense(restrict(chain.rows[u], place), len(place)) for u in place]


def _weigh(chain: Chain, times: int, job: str, *ways: str) -> None:
    cost = matrix_cost(chain.field, Bundle(chain.rows, {}))
    require("exact_work", times * cost, job, advice(chain.field, ways))
