"""Diagrams from functions, strings and SymPy."""

import matplotlib
import numpy
import pytest
import sympy
import viss

matplotlib.use("Agg")
X, A = sympy.symbols("x a")


@pytest.mark.parametrize(
    "equations",
    [
        lambda x, a: a + x - x**3,
        lambda a, x: a + x - x**3,
        lambda x, a=0: a + x[0] - x[0] ** 3,
        "a + x - x^3",
        A + X - X**3,
    ],
)
def test_hysteresis(equations):
    diagram = viss.diagram(equations, vary={"a": (-1, 1)}, rates=True)
    assert [(own.roots, own.stable) for own in diagram.ranges] == [(1, 1), (3, 2), (1, 1)]
    assert [event.value for event in diagram.events] == pytest.approx([-2 / 27**0.5, 2 / 27**0.5], abs=1e-14)
    assert viss.check(viss.from_json(diagram.to_json())) and viss.check(diagram, equations)
    assert not viss.check(diagram, "a + 2*x - x^3")


def test_its_table_and_its_pictures():
    def brusselator(u, b):
        return [1.5 - (b + 1) * u[0] + u[0] ** 2 * u[1], b * u[0] - u[0] ** 2 * u[1]]

    diagram = viss.diagram(brusselator, vary={"b": (0.5, 5)}, within="positive", rates=True)
    assert [(event.kind, event.exact) for event in diagram.events] == [("hopf", "13/4")]
    frame = diagram.to_dataframe()
    assert numpy.allclose(frame["u_1"], frame["b"] / 1.5) and (frame["stable"] == (frame["b"] < 3.25)).all()
    assert [line.get_linestyle() for line in diagram.plot("u_1").lines[:2]] == ["-", "--"]
    assert "<svg" in diagram._repr_html_() and "Hopf point" in repr(diagram)


def test_refusals():
    with pytest.raises(viss.InputError, match="one parameter"):
        viss.diagram("x - a*b", vary={"a": (0, 1), "b": (0, 1)})
    with pytest.raises(viss.InputError, match="no argument `k`"):
        viss.diagram(lambda x, a: x - a, vary={"k": (0, 1)})
