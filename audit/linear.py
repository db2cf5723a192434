"""Linear algebra, and the Krawczyk test."""

import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

from arithmetic import (
    MOST_IN_MODELS,
    Algebraic,
    Equations,
    Json,
    Number,
    Ring,
    Series,
    acb,
    acb_mat,
    apply,
    around,
    coefficient,
    middle,
    minus,
    monomials,
    size,
)
from budget import Clock, Unconfirmed, require, require_indices


def jacobian(equations: Equations, point: Sequence[Number]) -> list[list[Number]]:
    Clock.look()
    dual = Ring(3, 1)
    moved = ([Series(dual, {(): z, (0,): 1}) if i == j else z for i, z in enumerate(point)] for j in range(len(point)))
    columns = [[coefficient(value, dual, (0,)) for value in equations(inputs)] for inputs in moved]
    return [list(row) for row in zip(*columns, strict=True)]


def polydiscs(centre: Sequence[Number], radii: Sequence[Number]) -> Iterator[list[Number]]:
    """Ever tighter and slower ways to stand for a polydisc: squares, discs, and then Taylor models."""
    yield [around(c, r) for c, r in zip(centre, radii, strict=True)]
    discs = Ring(1, 0, is_model=True)
    yield [Series(discs, {(): c}, r) for c, r in zip(centre, radii, strict=True)]
    for order in (1, 2, 4, 6) if len(centre) <= MOST_IN_MODELS else ():
        ring = Ring(1, order, is_model=True)
        yield [Series(ring, {(): c, (i,): acb(r)}) for i, (c, r) in enumerate(zip(centre, radii, strict=True))]


class Contraction:
    """For an approximate inverse R, `defect` ≥ |I − R A| r for every A in the matrix. `ratio` is max(defect / r)."""

    def __init__(self, matrix: list[list[Number]], radii: Sequence[Number]) -> None:
        count, mids = len(radii), acb_mat([[middle(z) for z in row] for row in matrix])
        unit = acb_mat(count, count, 1)
        self.radii, self.inverse = radii, mids.solve(unit, algorithm="approx").mid()
        spreads = [sum(size(minus(z, middle(z))) * r for z, r in zip(row, radii, strict=True)) for row in matrix]
        own = self.times(unit - self.inverse * mids, radii)
        self.defect = [a + b for a, b in zip(own, self.times(self.inverse, spreads), strict=True)]
        ratios = [(d / r).upper() for d, r in zip(self.defect, radii, strict=True)]
        self.ratio: Number = max(ratios) if all(ratio < 1 for ratio in ratios) else None

    @staticmethod
    def times(matrix: Number, sizes: Sequence[Number]) -> list[Number]:
        return [sum(size(z) * s for z, s in zip(row, sizes, strict=True)) for row in matrix.tolist()]

    def errors(self, residual: Sequence[Number]) -> list[Number]:
        """How far the zero is from a point of the polydisc with this residual."""
        newton = self.times(self.inverse, [size(z) for z in residual])
        require(self.ratio is not None and all(z.is_finite() for z in newton), "the Krawczyk test fails")
        most = max((z / r).upper() for z, r in zip(newton, self.radii, strict=True)) / (1 - self.ratio)
        return [(z + d * most).upper() for z, d in zip(newton, self.defect, strict=True)]


def krawczyk(
    values: Sequence[Number], slopes: Callable[[list[Number]], Json], centre: list[Number], radii: list[Number]
) -> Contraction:
    """Success guarantees exactly one zero in the polydisc, and a regular Jacobian all over it."""
    for inputs in polydiscs(centre, radii):
        test = Contraction(slopes(inputs), radii)
        if test.ratio is not None and all(e < r for e, r in zip(test.errors(values), radii, strict=True)):
            return test
    raise Unconfirmed("the Krawczyk test fails")


def eliminate(rows: list[dict[Any, Number]], among: Callable[[Any], bool] = lambda _: True) -> dict[Any, Json]:
    """Echelon rows by their pivots' columns. No pivot can be zero, so their number is at most the rank."""
    pivots: dict[Any, Json] = {}

    def merit(z: Number) -> float:
        return float(z != 0) if isinstance(z, Algebraic) else float(acb(z).abs_lower())

    while rows := [row for row in rows if row]:
        Clock.look()
        exact = isinstance(next(iter(rows[0].values())), Algebraic)
        places = ((i, c) for i, row in enumerate(rows[:1] if exact else rows) for c in row if among(c))
        index, column = max(places, key=lambda place: merit(rows[place[0]][place[1]]), default=(0, None))
        row = rows.pop(index)
        if column is None or not merit(row[column]):
            rows = rows if exact else []
            continue
        inverse = apply("inverse", row.pop(column))
        pivots[column] = row = {c: z * inverse for c, z in row.items()}
        for other in (other for other in rows if column in other):
            Clock.look()
            factor = other.pop(column) * -1
            for c, z in row.items():
                other[c] = factor * z + other.get(c, 0)
                if other[c] == 0:
                    del other[c]
    return pivots


def along_curve(equations: Equations, point: list[Number], split: Json, ring: Ring, radii: Sequence[Number]) -> Json:
    """The variables as series in the free ones, on which the regular equations vanish up to their values at `point`."""
    for key in ("rows", "columns"):
        require_indices(split[key], len(point))
    rows, columns = ([i for i in range(len(point)) if i not in split[key]] for key in ("rows", "columns"))
    require(len(rows) == len(columns) == len(point) - len(split["columns"]), "the split is malformed")
    inputs = [Series(ring, {(): z}) for z in point]
    for free, column in enumerate(split["columns"]):
        inputs[column].terms[(free,)] = radii[column]
    slopes, one = jacobian(equations, point), point[0] * 0 + 1
    for degree in range(1, ring.order + 1) if rows else ():
        values, wanted = equations(inputs), monomials(len(split["columns"]), range(degree, degree + 1))
        sides = [{m: coefficient(values[i], ring, m) * one for m in wanted} for i in rows]
        block = [{j: slopes[i][j] * one for j in columns} | side for i, side in zip(rows, sides, strict=True)]
        pivots = eliminate(block, lambda column: isinstance(column, int))
        require(len(pivots) == len(rows), "the regular part is singular")
        for (column, row), m in product(reversed(pivots.items()), wanted):
            value = sum((z * inputs[j][m] for j, z in row.items() if j in columns), row.get(m, 0)) * -1
            inputs[column].terms[m] = middle(value) if ring.is_model else value
    return inputs


def nullity(polynomials: list[Series], variables: int, multipliers: list[range], degrees: range) -> int:
    """At least the nullity of a Macaulay matrix, and in a field exactly that."""
    rows = [
        {tuple(sorted(m + shift)): z for m, z in p.terms.items() if m and len(m + shift) in degrees and not z == 0}
        for p, shifts in zip(polynomials, multipliers, strict=True)
        for shift in monomials(variables, shifts)
    ]
    return len(monomials(variables, degrees)) - len(eliminate(rows))


def top_forms(equations: Equations, variables: int) -> list[tuple[int, Series]]:
    ring = Ring(2, sys.maxsize)
    expanded = map(Series(ring, {}).lift, equations([Series(ring, {(i,): acb(1)}) for i in range(variables)]))
    return [(max((len(m) for m, z in p.terms.items() if not z == 0), default=0), p) for p in expanded]
