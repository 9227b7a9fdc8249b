import math
import random
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from symwalk.algebra.numbers import balanced_sum, long_floats, rational


def fraction(value):
    exact = rational(value)
    return Fraction(int(exact.p), int(exact.q))


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_becomes_its_decimal_or_the_simplest_fraction_that_rounds_to_it(value):
    simplest = fraction(value)
    assert float(simplest) == value
    if simplest.denominator > 1 and simplest != Fraction(repr(value)):
        assert abs(simplest.numerator) * simplest.denominator <= 2**34
        assert float(Fraction(value).limit_denominator(simplest.denominator - 1)) != value


@given(st.fractions(max_denominator=1000, min_value=-5, max_value=5))
def test_simple_fractions_survive_floats(value):
    assert fraction(float(value)) == fraction(np.float32(float(value))) == value


@pytest.mark.parametrize("text", ["", ".", "1e", "1/0", "0x10", "1_000", "nan", "1/2/3", "1 2"])
def test_text_that_is_no_number(text):
    with pytest.raises(ValueError, match=r"number|zero"):
        rational(text)


@given(st.lists(st.integers()))
def test_balanced_sum(values):
    assert balanced_sum(iter(values)) == sum(values)


def test_many_floats_are_read_as_each_alone():
    rng = random.Random(0)
    tops = [rng.randrange(1, 2 ** rng.randrange(1, 35)) for _ in range(2000)]
    short = [Fraction(p, rng.randint(1, 2**34 // p)) for p in tops]
    assert set(long_floats([*map(float, short), 0.0, -0.1, math.inf, math.nan])) == {None}
    drawn = [rng.random() * 10.0 ** rng.randrange(-300, 3) for _ in range(500)]
    assert long_floats(drawn) == [fmpq(*Fraction(repr(x)).as_integer_ratio()) for x in drawn]
