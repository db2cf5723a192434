"""The Jacobian of some rates on a real box, and what Hurwitz's determinants say of its eigenvalues."""

import math

import flint
from arithmetic import Json, Number, Tree, arb
from budget import require
from grammar import parse_all
from intervals import Box, Evaluation, Interval, derivative, enclosing, hull, on_intervals


def ball(interval: Interval) -> Number:
    return arb(interval[0]).union(arb(interval[1]))


def box_of(boxes: Json) -> Box:
    """Holds the real parts of some stored boxes."""
    return [hull([enclosing(arb(bound)) for bound in box["re"]]) for box in boxes]


def trees_of(texts: list[str], names: list[str]) -> list[Tree]:
    flint.ctx.prec = 200
    return [on_intervals(tree, "0") for tree in parse_all(texts, names)]


def determinant(rows: list[list[Number]]) -> Number:
    return flint.arb_mat(rows).charpoly()[0] * (-1) ** len(rows) if rows else arb(1)


class Hurwitz:
    """Of the Jacobian by the first variables, one for each equation. Each value holds all over the box."""

    def __init__(self, equations: list[Tree], box: Box) -> None:
        on, size = Evaluation(box), len(equations)
        values = [[on(derivative(tree, column)) for column in range(size)] for tree in equations]
        require(all(map(on, equations)) and on.is_total, "the equations are not analytic there")
        jacobian = [[ball(hull(value)) for value in row] for row in values]
        polynomial = flint.arb_mat(jacobian).charpoly()
        self.determinant = determinant(jacobian)
        self.a = [polynomial[size - k] for k in range(size + 1)]

    def delta(self, order: int) -> Number:
        def a(k: int) -> Number:
            return self.a[k] if 0 <= k < len(self.a) else arb(0)

        return determinant([[a(2 * column - row + 1) for column in range(order)] for row in range(order)])

    @property
    def frequency(self) -> Number:
        """Where two eigenvalues add up to 0, they are ±iω if this is positive."""
        size = len(self.a) - 1
        return math.prod([self.a[size], self.delta(size - 2), self.delta(size - 3)])

    @property
    def is_stable(self) -> bool | None:
        signs = [*self.a[1:], *map(self.delta, range(1, len(self.a) - 1))]
        return False if any(value <= 0 for value in signs) else all(value > 0 for value in signs) or None


def confirm_stable(result: Json) -> None:
    """For a result of a solve, whose root must have been confirmed."""
    require(result["proved"]["real"] and result["proved"]["unperturbed"], "the root is not a real one of the system")
    own = Hurwitz(trees_of(result["equations"], result["variables"]), box_of(result["inclusion"]["x"]))
    require(own.is_stable is result["stable"], "the signs do not show it")
