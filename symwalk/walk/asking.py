"""From the options of a method to the question that they ask."""

from __future__ import annotations

import sympy

from symwalk.algebra.numbers import whole_number
from symwalk.arguments import Node, Nodes
from symwalk.chain import Chain, Row
from symwalk.cover_distribution import CoverDistribution
from symwalk.deferred_condition import DeferredGiven
from symwalk.distribution import Distribution
from symwalk.errors import ArgumentError, TooLargeError
from symwalk.question import Time
from symwalk.questions.counting import Counting
from symwalk.questions.cover import Cover
from symwalk.questions.given import Given
from symwalk.questions.hitting import Hitting
from symwalk.questions.tour import Tour
from symwalk.solver import Solver, without_advice
from symwalk.walk import in_floats
from symwalk.walk.base import is_word


def hitting(chain: Chain, first: Row, targets: Nodes, given: Nodes | None) -> Time:
    """A hitting time, perhaps given where it ends."""
    plain = Hitting(chain, first, chain.indices(targets))
    if given is None:
        return plain
    if is_word(chain, given, "finite"):
        return _given_finite(plain, plain, "that it is finite")
    ends = _among(chain, given, plain.targets, "given")
    ending = Hitting(chain.absorbing(plain.targets - ends), first, ends)
    return _given_finite(plain, ending, f"the end {plain.names(ends)}")


def race(chain: Chain, first: Row, targets: Nodes, before: Nodes | None) -> Time:
    """A time that is finite just when `targets` are reached before any of `before`."""
    goals, stops = chain.indices(targets), () if before is None else chain.indices(before)
    if both := goals.intersection(stops):
        raise ArgumentError(f"{chain.nodes[min(both)]!r} is in both sets. Leave it out of one.")
    return Hitting(chain.absorbing(stops), first, goals)


def cover(
    chain: Chain,
    first: Row,
    nodes: Nodes | None,
    count: int | None,
    and_return: bool,
    given_last: Node | None,
) -> Distribution:
    """The distribution of a cover of this kind."""
    targets = _all_or(chain, nodes)
    count = len(targets) if count is None else whole_number(count, "count", 0)
    if count > len(targets):
        raise ArgumentError(f"count must be at most {len(targets)}, the number of nodes.")
    if [count < len(targets), bool(and_return), given_last is not None].count(True) > 1:
        raise ArgumentError("count, and_return and given_last do not combine. Choose one.")
    if count < len(targets):
        return Distribution(Counting(chain, first, targets, count))
    if and_return:
        return Distribution(Tour(chain, first, targets))
    plain = Cover(chain, first, targets)
    if given_last is None:
        return CoverDistribution(plain)
    last = _among(chain, [given_last], targets, "given_last")
    ending = Cover(chain.absorbing(last), first, targets)
    return Distribution(_given_finite(plain, ending, f"that {plain.names(last)} is last"))


def last_visited(
    chain: Chain, first: Row, nodes: Nodes | None, exact: bool
) -> dict[Node, sympy.Expr | float]:
    """A node is visited last just when a cover can be finished with that node absorbing."""
    targets = _all_or(chain, nodes)
    known = {} if exact else in_floats.last_nodes(Cover(chain, first, targets))

    def alone(v: int) -> sympy.Expr | float:
        return Distribution(Cover(chain.absorbing({v}), first, targets)).probability(exact=exact)

    return {chain.nodes[v]: known.get(v) or alone(v) for v in sorted(targets)}


def _given_finite(plain: Time, question: Time, condition: str) -> Time:
    """`plain` under a condition, which holds just when `question` is finite."""
    title = f"{plain}, given {condition}"
    solver = Solver(question)
    try:
        finite = solver.probability()
    except TooLargeError as refusal:
        if question.chain.field.symbols:
            raise
        if not isinstance(question, Hitting):  # A signed sum leaves the chance too few digits.
            raise TooLargeError(
                f"The {title}, needs the exact chance of that. {without_advice(refusal)}"
            ) from refusal
        if finite := solver.float_probability():
            return DeferredGiven(plain, question, finite, title)
    if not finite:
        raise ArgumentError(
            f"There is no {title}, as that never happens. Condition on another end."
        )
    return Given(plain.chain, plain.start, question, finite, title)


def _all_or(chain: Chain, nodes: Nodes | None) -> frozenset[int]:
    return frozenset(range(len(chain))) if nodes is None else chain.indices(nodes)


def _among(chain: Chain, nodes: Nodes, targets: frozenset[int], name: str) -> frozenset[int]:
    chosen = chain.indices(nodes)
    if stray := chosen - targets:
        raise ArgumentError(f"{name} must be a target, and {chain.nodes[min(stray)]!r} is none.")
    return chosen
