"""Adding up conjugate cosines once, instead of at every step.

If a formula holds  c * b^t  together with all its images under z -> z^k, for a root of unity z,
their sum is a trace. That is rational, and one power gives it.
"""

from __future__ import annotations

import math
from collections import defaultdict

from flint import fmpq

from symwalk.algebra.field import Poly
from symwalk.verify.expansion import Monomial, Roots
from symwalk.verify.surds import ONE, Surd, Tower

_WORTH_IT = 8  # monomials


def with_traces(monomials: list[Monomial]) -> list[Monomial]:
    """The same sum, with each whole set of conjugates as one monomial."""
    others, fields = [], defaultdict(list)
    for monomial in monomials:
        c, power, base = monomial
        if isinstance(base, Surd) and base.order > 1 and {*c.parts, *base.parts} == {ONE}:
            fields[math.lcm(8, c.order, base.order), power].append(monomial)
        else:
            others.append(monomial)
    for (order, _), group in fields.items():
        others += _traces(group, order) if len(group) >= _WORTH_IT else group
    return others


def _traces(group: list[Monomial], order: int) -> list[Monomial]:
    tower = group[0].coefficient.tower
    modulus = tower.cyclotomic(order)
    units = [k for k in range(order) if math.gcd(k, order) == 1]
    pairs = [[dict(part.lifted(order))[ONE] for part in m[::2]] for m in group]  # type: ignore[union-attr]
    left = defaultdict(list)
    for monomial, pair in zip(group, pairs, strict=True):
        left[str(pair)].append(monomial)
    traces = []
    for c, base in pairs:
        if left[str([c, base])]:
            images = {str([_image(tower, p, k, order) for p in (c, base)]) for k in units}
            if all(left[image] for image in images):
                for image in images:
                    left[image].pop()
                share = tower.scalar(fmpq(len(images), len(units)))
                traces.append(
                    Monomial(share, group[0].power, Roots(modulus, c * modulus.derivative(), base))
                )
    return traces + [monomial for same in left.values() for monomial in same]


def _image(tower: Tower, poly: Poly, k: int, order: int) -> Poly:
    """poly(z^k)."""
    coefficients = [0] * order
    for i, c in enumerate(poly.coeffs()):
        coefficients[i * k % order] = c
    return tower.field.poly(coefficients) % tower.cyclotomic(order)
