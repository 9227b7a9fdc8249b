"""Cosines as the roots of polynomials."""

import pytest
from flint import fmpq

from symwalk.algebra.field import RATIONALS
from symwalk.algebra.roots import Cosines


@pytest.mark.parametrize(
    ("centre", "square", "radius"),
    [(0, fmpq(1), fmpq(1)), (fmpq(1, 3), fmpq(4, 9), fmpq(-2, 3)), (fmpq(1, 5), fmpq(1, 2), None)],
)
@pytest.mark.parametrize("order", [7, 9, 14, 16, 30, 45, 60])
def test_the_inverse_of_the_derivative(order, centre, square, radius):
    family = Cosines(RATIONALS, centre, square, radius, order)
    for divisor in (d for d in range(3, 2 * order + 1) if order * (1 + order % 2) % d == 0):
        f, _ = family.factor(divisor)
        assert family.over_derivative(f) * f.derivative() % f == 1
