"""Functions as they are written for `fsolve`: each has SciPy's root, or is refused."""

import functools
import math
from math import exp

import numpy as np
import pandas
import pytest
import scipy.linalg
import scipy.sparse
import scipy.special as sc
import scipy.stats
import sympy
import viss
from scipy.optimize import fsolve

A = np.array([[4.0, 1.0], [2.0, 3.0]])
SECOND_DIFFERENCE = scipy.sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], shape=(5, 5))
factor = 1.0


def loan(rate):
    balance = 100_000.0
    for _ in range(240):
        balance = balance * (1 + rate[0]) - 700
    return balance


def pendulum(speed):
    state = np.array([0.0, speed[0]])
    for _ in range(200):
        state = state + 0.005 * np.array([state[1], -np.sin(state[0])])
    return state[0] - 0.5


class Reactor:
    def rate(self, concentration):
        return 2 * math.exp(-concentration)

    def __call__(self, x):
        return [self.rate(x[0]) - x[0]]


def stiffness(x):
    matrix = np.eye(2) + 1
    matrix[0, 0] = x[0]
    return np.linalg.solve(matrix, [1, 1])[0] - 0.1


def sets_a_global(x):
    global factor
    factor = 2.0
    out = np.zeros(1)
    out[0] = scaled(x[0]) - 4
    return out


def scaled(value):
    return factor * value


def accumulates(x):
    total = np.array([1.0, 2.0])
    total += x**3
    return total


@pytest.mark.parametrize(
    ("function", "start"),
    [
        (lambda x: np.sqrt(2) * x - np.float32(0.5), [0.35]),
        (lambda x: [A[0, 0] * x[0] + x[1] ** 2 - 5, exp(x[0]) - math.log(x[1], 2) - 2.7], [1.0, 1.0]),
        (lambda x: np.array([float(x[0]) ** 2 - max(x[0], 0) - 1], dtype=float), [1.6]),
        (loan, [0.0047]),
        (pendulum, [0.59]),
        (Reactor(), [0.85]),
        (stiffness, [5.5]),
        (sets_a_global, [2.01]),
        (accumulates, [-1.01, -1.26]),
        (lambda u: SECOND_DIFFERENCE @ u + 1 + 0.01 * u**2, [2.8, 4.6, 5.2, 4.6, 2.8]),
        (lambda u: SECOND_DIFFERENCE.tocsr() * u + u @ SECOND_DIFFERENCE + 2, [2.5, 4, 4.5, 4, 2.5]),
        (lambda x: np.sum(A * x[0] ** 2) - np.mean(A * x[0], axis=0)[1] - 18, [1.44]),
        (lambda x: np.linalg.norm(A - x, axis=1) - 2, [2.0, 1.0]),
        (lambda x: np.linalg.det(A - x[0] * np.eye(2)), [2.01]),
        (lambda x: scipy.linalg.det(np.array([[x[0], 1, 0], [1, x[0], 1], [0, 1, x[0]]])), [1.41]),
        (lambda x: sympy.pi * x[0] - sympy.sqrt(2), [0.45]),
        (functools.partial(lambda x, a: np.linalg.norm(x - a, 1) - 1, a=3), [2.01]),
        (np.vectorize(lambda x: x**2 - 2), [1.41]),
        (lambda x: np.where((x > 0) & ~(x > 3), np.log(x), x) - 1, [2.7]),
        (lambda x: np.where((x[0] < 0) | (x[0] > 9), 0, np.clip(x[0] ** 2, 1, None)) - 4, [2.01]),
        (lambda x: np.select([x < 0, x < 5], [-x, x**2], 7) + (x > 1) * x - 6, [2.01]),
        (lambda x: np.piecewise(x, [x < 0, x >= 0], [-1, lambda x: x**3]) - 8, [2.01]),
        (lambda x: np.sign(x) * np.heaviside(x, 1) * np.arctan2(1, x) - 1, [0.64]),
        (lambda x: math.gamma(x[0]) + math.lgamma(x[0]) + math.erfc(x[0]) + math.atan2(x[0], 2) - 4, [3.1]),
        (lambda x: sc.jv(1.5, x) + sc.k0(x) * sc.yn(2, x) + sc.i1(x) / 1000 + sc.jvp(0, x) / 10, [4.63]),
        (lambda x: sc.digamma(x) + sc.polygamma(1, x) + sc.beta(x, 2) - 1.4, [2.73]),
        (lambda x: sc.lambertw(x[0]).real + sc.ellipk(x[0]) - sc.ellipe(x[0]) + sc.erfinv(x[0]) - 1, [0.385]),
        (lambda x: scipy.stats.norm.cdf([1, 3], x[0], scale=x[1]) - [0.1, 0.8], [2.21, 0.94]),
        (lambda x: scipy.stats.norm(1, 2).ppf(x) + scipy.stats.norm.pdf(x) - scipy.stats.norm.isf(0.1), [0.49]),
    ],
)
def test_it_has_the_root_that_fsolve_finds(function, start):
    result = viss.verify(function, start)
    truth = fsolve(lambda x: np.asarray(function(x), dtype=float).ravel(), start, xtol=1e-12)
    assert result.point == pytest.approx(truth, rel=1e-8)
    assert len(result.equations[0]) < 50_000 and viss.check(result) and viss.check(result, function)


def catches_a_refusal(x):
    try:
        return math.floor(x[0]) + x[0] - 2.5
    except ValueError:
        return 1e6


def has_a_value_outside_the_domain(x):
    try:
        return math.log(x[0]) - 1
    except ValueError:
        return x[0] + 2


def changes_an_alias(x):
    total = alias = np.array([1.0])
    total += x
    return alias + x - 4


@pytest.mark.parametrize(
    "function",
    [
        catches_a_refusal,
        has_a_value_outside_the_domain,
        changes_an_alias,
        lambda x: np.imag(np.exp(1j * x)) - 0.5,
        lambda x: np.linalg.norm(np.array([1j, 1, 1]) * x[0]) - 2,
        lambda x: (x[0] * np.ma.array([1.0, 5.0], mask=[0, 1])).sum() - 2,
        lambda x: (x * pandas.Series([1.0, 2.0], ["a", "b"]) * pandas.Series([9.0, 4.0], ["b", "a"])).sum() - 2,
        lambda x: x[0] - (2 if np.isscalar(x[0]) else 3),
        lambda x: x[0] - np.random.default_rng().uniform(),
        lambda x: np.where(np.sqrt(x) < 9, x + 9, x + 1),
        lambda x: x - 2 if x[0] > 0 else x - 1,
        lambda x: x[x > -5] - 1,
        lambda x: (x > 0) + (x > 1) + x - 3.5,
        lambda x: sc.lambertw(x / 10, -1).real + 2,
    ],
)
def test_what_is_not_its_record_is_refused_or_has_its_own_roots(function):
    try:
        roots = viss.solve(function, within=[(-3, 3)])
    except viss.InputError:
        return
    assert len(roots) == 1 and function(roots.points[0]) == pytest.approx(0, abs=1e-12)
    assert function is not has_a_value_outside_the_domain


def test_complex_roots_are_not_listed_of_a_function_of_real_parts():
    with pytest.raises(viss.InputError, match='within="real"'):
        viss.solve(lambda x: np.real(x) ** 2 - 4)


def test_variables_are_matched_with_parameters_by_name():
    roots = viss.solve(lambda x, y: [x - 1, y - 2], variables=["y", "x"])
    assert roots.to_dataframe().to_dict("records") == [{"y": 2, "x": 1}]
    with pytest.raises(viss.InputError, match="another place"):
        viss.solve(lambda x, y: [x - 1, y - 2], variables=["y", "z"])


def test_nothing_stays_replaced():
    before = (math.exp, exp, np, scipy.sparse.csr_matrix.__matmul__, set(globals()))
    with pytest.raises(viss.InputError):
        viss.verify(lambda x: exp(max(x[0], 1)) + np.zeros(1) + bool(scipy.stats.norm.cdf(x[0]) > 0), [1.0])
    assert "cdf" not in vars(type(scipy.stats.norm))
    assert before == (math.exp, exp, np, scipy.sparse.csr_matrix.__matmul__, set(globals()))


def test_strings_go_through_the_same_reader():
    with pytest.raises(viss.InputError, match="`zeta`"):
        viss.solve("zeta(x) = x", within=(-5, 5))
    assert viss.solve(["a := 5", "a*x = 1"], within=(0, 1)).points.tolist() == [[0.2]]


def test_sympy_has_its_special_functions_and_pieces():
    x, gamma = sympy.symbols("x gamma")
    pieces = sympy.Piecewise((x + 2, (x < 0) | sympy.Eq(x, 7)), (x - 1, (x >= 0) & (x < 2)))
    assert viss.solve(pieces).points.tolist() == [[-2], [1]]
    assert len(viss.solve(sympy.Piecewise((1, x < 0), (x - 5, x < 2)))) == 0
    assert viss.solve(sympy.gamma(gamma) - 24, within=(1, 9)).points.tolist() == [[5]]
    mixed = sympy.besselj(0, x) + sympy.LambertW(x) - sympy.elliptic_k(x / 9) + sympy.digamma(x + 1) * sympy.sign(x)
    assert viss.verify(mixed, [0.6], far=True).point == pytest.approx([float(sympy.nsolve(mixed, 0.6))])


def test_a_function_is_never_taken_for_an_unknown_of_its_name():
    with pytest.raises(viss.InputError, match="`gamma` is both"):
        viss.solve(lambda gamma: sc.gamma(gamma + 1) - 24, within=(1, 9))
    assert viss.solve(lambda gamma: sc.gamma(gamma + 1) - 24, ["g"], within=(1, 9)).points.tolist() == [[4]]


def test_a_rectangle_closed_forms_and_periods_are_shown():
    roots = viss.solve(lambda z: np.exp(z) - 1, within=(-1 - 7j, 1 + 7j))
    assert roots.complete and roots.points.ravel() == pytest.approx([-2j * math.pi, 0, 2j * math.pi])
    assert "-7.0 <= Im z <= 7.0" in repr(roots)
    peak = viss.solve("sin(x) = 1")
    assert peak.real_points.tolist() == [[math.pi / 2]] and peak[0].cluster.exact == ["pi/2"]
    assert peak.region.periods[0].length == "2*pi" and "(pi/2)" in repr(peak) and "Unresolved" not in repr(peak)
