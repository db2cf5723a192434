"""That a region has no real root outside some boxes, by bisection."""

import math
from functools import reduce

import flint
from arithmetic import Tree
from budget import Clock, Unconfirmed
from intervals import ALL, INF, Box, Evaluation, Interval, add, hull, invert, magnitude, multiply, negate, up
from signs import Equation

# A value, and how it compares with 0: `>=`, `>` or `!=`.
Condition = tuple[Tree, str]


def fails(condition: Condition, on: Evaluation) -> bool:
    tree, sign = condition
    return all(lo == hi == 0 if sign == "!=" else hi < 0 or hi == 0 and sign == ">" for lo, hi in on(tree))


def middle(side: Interval) -> float:
    """On a scale of logarithms, where the ends are far apart in size."""
    lo, hi = side
    if hi <= 0 and lo < 0:
        return -middle((-hi, -lo))
    if lo < 0:
        return 0.0
    if hi > 1e3 * max(lo, 1):
        return min(max(2.0, lo * min(lo, 1e30), 2 * lo), hi / 2, 1.7e308)
    return math.sqrt(lo) * math.sqrt(hi) if hi > 1e3 * lo > 0 else lo / 2 + hi / 2


def cut(box: Box, cover: Box) -> list[Box] | None:
    """What is left of `box`, unless that is all of it."""
    if not all(c <= lo and hi <= d or max(lo, c) < min(hi, d) for (lo, hi), (c, d) in zip(box, cover, strict=True)):
        return None
    pieces, rest = list[Box](), list(box)
    for axis, ((lo, hi), (c, d)) in enumerate(zip(box, cover, strict=True)):
        pieces += [[*rest[:axis], side, *rest[axis + 1 :]] for side in ((lo, c), (d, hi)) if side[0] < side[1]]
        rest[axis] = (max(lo, c), min(hi, d))
    return pieces


def preconditioner(slopes: list[list[Interval]]) -> list[list[float]]:
    """About the inverse of their middles, by least squares. It is a guess, and any matrix will do."""
    scales = [1 / (max(magnitude(z)[1] for z in row) or 1) for row in slopes]
    rows = flint.arb_mat(
        [[(lo / 2 + hi / 2) * scale for lo, hi in row] for row, scale in zip(slopes, scales, strict=True)]
    )
    normal = rows.transpose() * rows
    for k in range(normal.nrows()):
        normal[k, k] += normal[k, k] * 1e-30 + 1e-300
    inverse = normal.mid().solve(rows.transpose(), nonstop=True, algorithm="approx").tolist()
    entries = [[float(z.mid()) * scale for z, scale in zip(row, scales, strict=True)] for row in inverse]
    return [[z if math.isfinite(z) else 0.0 for z in row] for row in entries]


def combined(factors: list[float], values: list[Interval]) -> Interval:
    return reduce(add, (multiply((factor, factor), value) for factor, value in zip(factors, values, strict=True)))


def defect(rows: list[list[Interval]]) -> float:
    """At least the norm of I less any matrix in them."""
    sums = (
        reduce(add, (magnitude(add(z, (-1.0, -1.0)) if j == k else z) for j, z in enumerate(row)))
        for k, row in enumerate(rows)
    )
    return max(most for _, most in sums)


class Exclusion:
    def __init__(self, equations: list[Tree], conditions: list[Condition], size: int) -> None:
        self.equations, self.conditions = [Equation(tree, size) for tree in equations], conditions
        self.nonzero = {
            variable for tree, sign in conditions if sign != ">=" for variable in range(size) if tree == variable
        }

    def widened(self, cover: Box) -> list[Box]:
        """A wider box, if the equations are one-to-one on that. So if `cover` holds a root, that has no other."""
        for share in (1e-6, 1e-10):
            rooms = [share * (magnitude(side)[1] if magnitude(side)[0] else 1.0) for side in cover]
            on = Evaluation([add(side, (-room, room)) for side, room in zip(cover, rooms, strict=True)])
            if all(on(equation.tree) for equation in self.equations) and on.is_total:
                slopes = [[hull(on(slope.tree) or [ALL]) for slope in equation.slopes] for equation in self.equations]
                columns = [list(column) for column in zip(*slopes, strict=True)]
                if defect([[combined(own, column) for column in columns] for own in preconditioner(slopes)]) < 1:
                    return [on.box]
        return []

    def confirm(self, whole: Box, covers: list[Box]) -> None:
        """Success guarantees that every root in `whole` that meets the conditions lies in one of `covers`."""
        waiting = [(whole, covers)]
        while waiting:
            Clock.look()
            box, covers = waiting.pop()
            covers = [cover for cover in covers if cut(box, cover) is not None]
            holder = next((cover for cover in covers if cut(box, cover) == []), None)
            if holder is None and (narrowed := self.narrow(box)) is not None:
                box, weights = narrowed
                pieces = cut(box, covers[0]) if len(covers) == 1 else None
                waiting += [
                    (piece, covers) for piece in (self.halves(box, weights, covers) if pieces is None else pieces)
                ]

    def halves(self, box: Box, weights: list[float], covers: list[Box]) -> list[Box]:
        for axis in sorted(range(len(box)), key=lambda axis: -weights[axis]):
            (lo, hi), point = box[axis], middle(box[axis])
            if lo < point < hi:
                return [[*box[:axis], side, *box[axis + 1 :]] for side in ((lo, point), (point, hi))]
        if (pieces := next((pieces for cover in covers if (pieces := cut(box, cover)) is not None), None)) is not None:
            return pieces
        raise Unconfirmed(f"there may be another root near {[lo for lo, _ in box]}")

    def narrow(self, box: Box) -> tuple[Box, list[float]] | None:
        """A box with the same roots, and how much a split of each side would help. None guarantees no root."""
        on = Evaluation(box)
        if any(all(lo > 0 or hi < 0 for lo, hi in on(equation.tree)) for equation in self.equations):
            return None
        if any(fails(condition, Evaluation(box)) for condition in self.conditions):
            return None
        is_smooth, is_bounded = on.is_total, all(hi - lo < INF for lo, hi in box)
        is_wide = not is_bounded or any(magnitude(side)[1] > 4 * magnitude(side)[0] for side in box)
        forms = self.equations if is_smooth else self.equations + [equation.factored for equation in self.equations]
        if (is_wide or not is_smooth) and any(form.has_a_dominant_term(on, self.nonzero) for form in forms):
            return None
        for equation in self.equations if len(box) == 1 or not is_bounded else ():
            if any(lo > 0 or hi < 0 for lo, hi in (equation.bounds(box, axis) for axis in range(len(box)))):
                return None
        slopes = [[hull(on(slope.tree) or [ALL]) for slope in equation.slopes] for equation in self.equations]
        if is_smooth and all(hi - lo < INF for row in slopes for lo, hi in row):
            narrowed = self.by_slopes(box, slopes)
            if narrowed is None:
                return None
            if all(hi - lo < 1e100 for lo, hi in narrowed):
                smears = [
                    [min(magnitude(z)[1] * (hi - lo), 1e300) for z, (lo, hi) in zip(row, narrowed, strict=True)]
                    for row in slopes
                ]
                return narrowed, [sum(row[axis] / (sum(row) or 1) for row in smears) for axis in range(len(box))]
        # An endless side is split only once the others are as wide as it is far.
        return box, [
            1 / (1 + magnitude(side)[0]) if side[1] - side[0] == INF else (side[1] - side[0]) / (1 + magnitude(side)[1])
            for side in box
        ]

    def by_slopes(self, box: Box, slopes: list[list[Interval]]) -> Box | None:
        """At a root x, 0 = f(c) + S (x − c) for some S in the slopes, and so for any combination of the rows."""
        centre = [middle(side) if side[0] < side[1] else side[0] for side in box]
        at_centre = Evaluation([(c, c) for c in centre])
        values = [hull(at_centre(equation.tree) or [ALL]) for equation in self.equations]
        steps = [add(side, (-c, -c)) for side, c in zip(box, centre, strict=True)]
        columns = [list(column) for column in zip(*slopes, strict=True)]
        rows = [
            (combined(own, values), [combined(own, column) for column in columns]) for own in preconditioner(slopes)
        ]
        if defect([row for _, row in rows]) < 0.5:
            reach = up(2 * max(magnitude(value)[1] for value, _ in rows))
            steps = [(max(lo, -reach), min(hi, reach)) for lo, hi in steps]
        for axis, (value, row) in enumerate(rows + list(zip(values, slopes, strict=True))):
            terms = [multiply(z, step) for z, step in zip(row, steps, strict=True)]
            lo, hi = reduce(add, terms, value)
            if lo > 0 or hi < 0:
                return None
            if axis < len(box) and magnitude(row[axis])[0] > 0:
                lo, hi = multiply(negate(reduce(add, terms[:axis] + terms[axis + 1 :], value)), invert(row[axis])[0])
                steps[axis] = (max(lo, steps[axis][0]), min(hi, steps[axis][1]))
                if steps[axis][0] > steps[axis][1]:
                    return None
        moved = (add(step, (c, c)) for step, c in zip(steps, centre, strict=True))
        narrowed = [(max(lo, a), min(hi, b)) for (lo, hi), (a, b) in zip(box, moved, strict=True)]
        return narrowed if all(lo <= hi for lo, hi in narrowed) else None
