"""One side of a count."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from functools import reduce

import flint
from arithmetic import (
    MOST_BITS,
    MOST_COLUMNS,
    MOST_UNKNOWNS,
    Json,
    Monomial,
    Number,
    Ring,
    Series,
    acb,
    acb_mat,
    arb,
    binary,
    middle,
    minus,
    monomials,
    size,
)
from budget import Unconfirmed, require, require_indices, require_small
from grammar import System
from linear import Contraction, along_curve, jacobian, krawczyk, polydiscs


class Region:
    """Making it proves that the roots in a polydisc are within `reach`, and are the zeros of functions in `models`."""

    def __init__(self, system: System, region: Json) -> None:
        require_small(region["bits"] <= MOST_BITS)
        flint.ctx.prec = max(flint.ctx.prec, 2 * region["bits"])
        self.region, self.power, self.free = region, region["power"], len(region["columns"])
        self.centre, self.radii = [binary(z) for z in region["centre"]], [binary(r).real for r in region["radii"]]
        require(len(self.centre) == len(system.trees) and all(r > 0 for r in self.radii), "a region is malformed")
        require(len(self.radii) == len(self.centre) and region["order"] >= 0, "a region is malformed")
        require(not self.free or 1 <= self.power <= region["order"], "the power is not between 1 and the order")
        require_small(len(self.centre) <= MOST_UNKNOWNS)
        require_small(math.comb(self.free + region["order"], self.free) <= MOST_COLUMNS)
        self.ring = Ring(1, region["order"], is_model=True)
        rows, columns = ([i for i in range(len(self.centre)) if i not in region[key]] for key in ("rows", "columns"))
        point = list(self.centre)
        for _ in range(4) if rows else ():
            slopes, values = jacobian(system, point), system(point)
            block = acb_mat([[middle(slopes[i][j]) for j in columns] for i in rows])
            step = block.solve(acb_mat([[middle(values[i])] for i in rows]), algorithm="approx")
            for j, change in zip(columns, step.entries(), strict=True):
                point[j] = (point[j] - change).mid()
        curve = along_curve(system, point, region, self.ring, [acb(r) for r in self.radii])
        values = [curve[0].lift(value) for value in system(curve)]
        self.reach = [size(minus(w, c)) for w, c in zip(curve, self.centre, strict=True)]
        self.candidates = self.reduced(system, values, rows, columns)

    def reduced(
        self, system: System, values: list[Series], rows: list[int], columns: list[int]
    ) -> Iterator[list[Series]]:
        """Taylor models of the equations that are left, from ever tighter Jacobians. Each sets `reach`."""
        along, left = list(self.reach), [values[i] for i in self.region["rows"]]
        for inputs in polydiscs(self.centre, self.radii) if rows else ():
            slopes = jacobian(system, inputs)
            test = Contraction([[slopes[i][j] for j in columns] for i in rows], [self.radii[j] for j in columns])
            errors = (
                dict(zip(columns, test.errors([values[i] for i in rows]), strict=True))
                if test.ratio is not None
                else {}
            )
            if errors and all(along[j] + e <= self.radii[j] for j, e in errors.items()):
                self.reach = [reach + errors.get(j, 0) for j, reach in enumerate(along)]
                tails = (sum(size(slopes[i][j]) * e for j, e in errors.items()) for i in self.region["rows"])
                yield [f + Series(self.ring, {}, tail) for f, tail in zip(left, tails, strict=True)]
        yield from [] if rows else [left]

    def first(self, count: Callable[[list[Series]], int | None]) -> int:
        """With one free variable or none, the count is exact. Another call goes on to tighter Jacobians."""
        for models in self.candidates:
            found: int | None = 1
            if self.free > 1:
                found = count(models)
            elif self.free:
                leading = (0,) * self.power
                rest = Series(self.ring, {m: z for m, z in models[0].terms.items() if m != leading}, models[0].tail)
                found = self.power if size(rest) < acb(models[0][leading]).abs_lower() else None
            if found is not None:
                return found
        raise Unconfirmed("the test of a region fails")

    def pass_test(self, models: list[Series], targets: list[Monomial], kept: list[Monomial]) -> bool:
        """Whether each target has a defect below 1, for multipliers from least squares."""
        shifts = monomials(self.free, range(self.region["multipliers"]))
        multiples = [Series(self.ring, {m: 1 / size(f).mid()}) * f for f in models for m in shifts]
        require_small(len(multiples) <= MOST_COLUMNS)
        rows = [m for m in monomials(self.free, range(self.ring.order + 1)) if m not in kept]
        matrix = acb_mat([[middle(f[m]) for f in multiples] for m in rows])
        normal = matrix.conjugate().transpose() * matrix
        for k, f in enumerate(multiples):
            normal[k, k] += (sum((acb(z).rad() for z in f.terms.values()), f.tail) + arb("1e-14")) ** 2
        sides = matrix.conjugate().transpose() * acb_mat([[int(m == target) for target in targets] for m in rows])
        solutions = normal.mid().solve(sides.mid(), algorithm="approx").mid()
        left = acb_mat([[acb(f[m]) for f in multiples] for m in rows]) * solutions
        tails = Contraction.times(solutions.transpose(), [f.tail for f in multiples])
        defects = (
            sum(size(left[i, k] - int(m == target)) for i, m in enumerate(rows)) for k, target in enumerate(targets)
        )
        return all(defect + tail < 1 for defect, tail in zip(defects, tails, strict=True))

    def at_most(self) -> int:
        def count(models: list[Series]) -> int | None:
            lower, highest = (
                monomials(self.free, degrees) for degrees in (range(self.power), range(self.power, self.power + 1))
            )
            require_indices(self.region.get("kept", []), len(lower))
            kept = [lower[index] for index in self.region.get("kept", [])]
            others = [m for m in lower if m not in kept]
            spans = self.pass_test(models, highest, []) and (not others or self.pass_test(models, others, kept))
            return len(kept) if spans else None

        return self.first(count)

    def at_least(self) -> int:
        def count(models: list[Series]) -> int | None:
            shifts = [binary(z) for z in self.region["shift"]]
            widened = [f + Series(self.ring, {}, size(shift)) for f, shift in zip(models, shifts, strict=True)]
            if not self.pass_test(widened, [(i,) * self.power for i in range(self.free)], []):
                return None

            def shifted(v: Sequence[Number]) -> list[Number]:
                values = (
                    sum(reduce(operator.mul, (v[i] for i in m), middle(z)) for m, z in f.terms.items()) for f in models
                )
                return list(map(minus, values, shifts))

            zeros, radius = list[Json](), arb(2) ** -80
            for v in ([acb(*z) for z in zero] for zero in self.region["zeros"]):
                require(len(v) == self.free, "a zero is malformed")
                for _ in range(8):
                    step = acb_mat(jacobian(shifted, v)).solve(acb_mat([[z] for z in shifted(v)]), algorithm="approx")
                    v = [(z - s).mid() for z, s in zip(v, step.entries(), strict=True)]
                krawczyk(shifted(v), lambda inputs: jacobian(shifted, inputs), v, [radius] * self.free)
                apart = all(any(abs(a - b) > 2 * radius for a, b in zip(v, other, strict=True)) for other in zeros)
                zeros += [v] * (apart and all(abs(z) + radius < 1 for z in v))
            return len(zeros)

        return self.first(count)
