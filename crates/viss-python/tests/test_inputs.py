"""Functions, polynomials, symbols and frames, as SciPy's and SymPy's users have them."""

import math
from fractions import Fraction

import mpmath
import numpy
import pandas
import pytest
import scipy.optimize
import scipy.special
import sympy
import viss
from sympy import Symbol

x, y = sympy.symbols("x y")


def filled_in(v, a):
    values = numpy.zeros(2)
    values[0] = v[0] ** 2 + v[1] - a
    values[1] = numpy.sin(v[0]) - v[1] + 1
    return values


@pytest.mark.parametrize(
    ("function", "start", "args"),
    [
        (lambda v: [v[0] ** 2 + v[1] - 3, numpy.sin(v[0]) - v[1] + 1], [1.06, 1.87], ()),
        (filled_in, [1.06, 1.87], (3,)),
        (lambda v: scipy.special.erf(v) - 0.5, 0.48, ()),
        (lambda v: numpy.array([[2.0, 1], [-1, 3]]) @ v - numpy.exp(-v), [0.2, 0.3], ()),
        (lambda v: [numpy.linalg.norm(v) - 1, 2 ** v[0] - 2 / (1 - -v[1]) ** 0.5], [0.56, 0.83], ()),
        (lambda v: [numpy.sum(v**2) - 4, numpy.maximum(v[0], 0.1) - abs(v[1]) / 2], [0.9, 1.8], ()),
        (lambda t: numpy.polyval([1, -2, -5], t) - (t - (1 - t)) / (2 * t), 3.6, ()),
    ],
)
def test_a_function_has_the_root_that_fsolve_finds(function, start, args):
    point = viss.verify(function, start, args=args).point
    assert point.dtype == float and point == pytest.approx(scipy.optimize.fsolve(function, start, args, xtol=1e-12))


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda v: math.floor(v[0]), "plain number"),
        (lambda v: v[0] if v[0] > 0 else -1, "branches"),
        (lambda v: v[v > 0], "branches"),
        (lambda v: numpy.interp(v, [0, 1], [2, 3]), "plain number"),
        (scipy.special.erfi, "`erfi`"),
    ],
)
def test_a_function_that_is_no_formula_is_refused_with_the_cause(function, cause):
    with pytest.raises(viss.InputError, match=cause):
        viss.verify(function, [1.0])


def test_a_region_gives_a_function_its_size():
    roots = viss.solve(lambda v: numpy.cos(v) - v / 10, within=[(-20, 20)])
    assert roots.complete and roots.points.shape == (7, 1) and roots.points.dtype == float
    assert list(viss.solve(lambda a, b: [a * b - 1, a - b], within=(0, math.inf)).to_dataframe()) == ["a", "b"]


def test_polynomials_and_matrices():
    for cube in (numpy.polynomial.Polynomial([-27, 27, -9, 1]), numpy.poly1d([1.0, -9, 27, -27])):
        assert [(root.point[0], root.cluster.count) for root in viss.solve(cube)] == [(3, 3)]
    assert viss.solve(numpy.polynomial.Polynomial([0, 1], domain=[2, 4])).points.tolist() == [[3]]
    matrix = sympy.Matrix([[2, 1], [1, 2]])
    assert sorted(viss.solve(matrix.charpoly()).points[:, 0]) == [1, 3]
    assert viss.solve(sympy.Eq(matrix * sympy.Matrix([x, y]), sympy.Matrix([4, 5])), [y, x]).points.tolist() == [[2, 1]]
    with pytest.raises(viss.InputError, match="modulo 5"):
        viss.solve(sympy.Poly(x**2 + 1, x, modulus=5))


@pytest.mark.parametrize("name", ["I", "i", "pi", "π", "E", "sin", "sqrt", "\\alpha", "x'", "x_{1}"])
def test_a_symbol_is_never_a_constant(name):
    symbol, indexed = Symbol(name), sympy.IndexedBase("a")[1]
    roots = viss.solve([symbol**2 - sympy.pi, indexed - sympy.I], [symbol, indexed])
    assert sorted(roots.points[:, 0].real) == pytest.approx([-math.sqrt(math.pi), math.sqrt(math.pi)])
    assert list(roots.to_dataframe()) == [name, "a_1"] and viss.check(roots)
    with pytest.raises(viss.InputError, match="neither `variables` nor `constants`"):
        viss.solve([symbol * y - 1], variables=[y])
    assert viss.solve([symbol * y - 1], constants={symbol: 4}).points.tolist() == [[0.25]]


def test_assumptions_are_honoured_or_warned_of():
    positive, real = Symbol("p", positive=True), Symbol("r", real=True)
    assert viss.solve(positive**2 - 4).points.tolist() == [[2]]
    assert viss.solve(real**2 + 1).region.roots.max == 0
    assert viss.solve([x**2 - 4, x < 0]).points.tolist() == [[-2]]
    with pytest.warns(UserWarning, match="`r` to be real"):
        viss.solve([real**2 + 1, y - real])
    with pytest.warns(UserWarning, match="`p` to be positive"):
        viss.verify(positive**2 - 4, -2)


def test_unlabelled_frames_and_what_is_not_real():
    frame = pandas.DataFrame([[1.41, 1.41], [50, 50]])
    batch = viss.verify_batch([x**2 - 2, y - x], frame)
    assert batch.points[0] == pytest.approx([2**0.5] * 2) and numpy.isnan(batch.points[1]).all()
    assert viss.verify([x**2 - 2, y - x], frame.iloc[0]).is_real and viss.check(batch[0])
    assert viss.verify(x**2 + 1e-20, 0).point.dtype == complex
    assert viss.solve(x**3 - 1).real_points.tolist() == [[1]]


def test_any_number_can_be_looked_for_in_a_box():
    tenth = viss.verify("10*x - 1", 0.1, digits=40).inclusion.x[0]
    assert all(value in tenth for value in (0.1, "0.1", sympy.Rational(1, 10), mpmath.mpf("0.1"), Fraction(1, 10)))
    assert Fraction(0.1) not in tenth and math.nan not in tenth
    assert sympy.sqrt(2) in viss.verify("x^2 - 2", 1.41).inclusion.x[0]
