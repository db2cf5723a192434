"""That rectangles of the complex plane have no root outside some boxes, by bisection. A box has the real parts of the
variables, and then the imaginary ones."""

from collections.abc import Sequence
from functools import reduce

import flint
from arithmetic import MOST_IN_MODELS, Json, Number, Ring, Series, Tree, acb, apply, arb, power, size
from budget import Clock, Unconfirmed, require
from corners import require_within
from exclusion import cut
from grammar import RealPower, System, has_variables, parse, parts_of
from intervals import Box, enclosing, inward
from special import is_off_the_cut
from symbolic import constant, expression, sympy, vanishes

# A numerator and a denominator, as trees.
Quotient = tuple[Tree, Tree]
ONE = ("number", "1", "")
# Each has the same values off its cuts, and on them one of its two limits.
FORMULAS = {
    "tan": "sin(u)/cos(u)",
    "tanh": "sinh(u)/cosh(u)",
    "atanh": "(log(1 + u) - log(1 - u))/2",
    "atan": "atanh(I*u)/I",
    "asinh": "log(u + sqrt(1 + u^2))",
    "asin": "asinh(I*u)/I",
    "acos": "pi/2 - asin(u)",
    "acosh": "log(u + sqrt(u - 1)*sqrt(u + 1))",
}
# Steps of Γ(u) = Γ(u + 1)/u take away the poles this far to the left.
POLES = 12
MOST_ORDER = 12


def times(*parts: Tree) -> Tree:
    kept = [part for part in parts if part is not ONE]
    return ("product", *kept) if kept[1:] else kept[0] if kept else ONE


def whole(top: Tree, bottom: Tree) -> Tree:
    return top if bottom is ONE else ("product", top, ("inverse", bottom))


def quotient(tree: Tree) -> Quotient:
    """The numerator vanishes at every root, and has no pole but within its functions."""
    if isinstance(tree, int) or not has_variables(tree):
        return tree, ONE
    if tree[0] in FORMULAS:
        return quotient(parse(FORMULAS[tree[0]], {"u": tree[1]}))
    if tree[0] in ("gamma", "digamma"):
        steps = [f"(u + {k})" for k in range(POLES)]
        text = f"f/({'*'.join(steps)})" if tree[0] == "gamma" else " - 1/".join(["f", *steps])
        far = ("far", (tree[0], ("sum", whole(*quotient(tree[1])), ("number", str(POLES), ""))))
        return quotient(parse(text, {"u": tree[1], "f": far}))
    if tree[0] == "far" or isinstance(tree, RealPower):
        return tree[1] if tree[0] == "far" else tree, ONE
    parts = [quotient(part) for part in tree[1:] if not isinstance(part, str)]
    top, bottom = parts[0]
    if tree[0] == "sum":
        return reduce(lambda a, b: (("sum", times(a[0], b[1]), times(b[0], a[1])), times(a[1], b[1])), parts)
    if tree[0] == "product":
        return times(*(own for own, _ in parts)), times(*(own for _, own in parts))
    if tree[0] == "power":
        return ("power", top, tree[2]), bottom if bottom is ONE else ("power", bottom, tree[2])
    if tree[0] in ("minus", "inverse"):
        return (("minus", top), bottom) if tree[0] == "minus" else (bottom, top)
    return (tree[0], whole(top, bottom)), ONE


class Sides:
    """Values on a box. `choices` has the side of each cut that is met, and a new one is added to `met`."""

    def __init__(self, constants: System, z: Sequence[Number], choices: dict[Tree, int]) -> None:
        self.constants, self.z, self.choices, self.met = constants, z, choices, list[Tree]()

    def logarithm(self, argument: Tree) -> Number:
        u = self(argument)
        if is_off_the_cut(u) or 0 in u:
            return u.log()
        self.met += [argument] * (argument not in self.choices)
        return (-u).log() + acb(0, arb.pi() * self.choices.get(argument, 1))

    def __call__(self, tree: Tree) -> Number:
        if isinstance(tree, int):
            return self.z[tree]
        if not has_variables(tree):
            return self.constants.fold(tree)[1]
        if isinstance(tree, RealPower) or tree[0] == "sqrt":
            base, exponent = (tree[1], acb(0.5)) if tree[0] == "sqrt" else (tree[1][1][1], self(tree[1][2]))
            if 0 in self(base) and exponent.real > 0:
                most = (exponent.real * size(self(base)).log() + arb.pi() * abs(exponent.imag)).exp().upper()
                return acb(arb(0, most), arb(0, most))
            return (self.logarithm(base) * exponent).exp()
        if tree[0] in ("log", "power"):
            return self.logarithm(tree[1]) if tree[0] == "log" else acb(power(self(tree[1]), int(tree[2])))
        values = list(map(self, tree[1:]))
        if tree[0] in ("sum", "product"):
            return reduce(acb.__add__ if tree[0] == "sum" else acb.__mul__, values)
        return -values[0] if tree[0] == "minus" else apply(tree[0], values[0])

    def is_beyond(self, tree: Tree) -> bool:
        """Whether it is a sum with one logarithm of what is near 0, which outweighs its other terms."""
        terms = [part[1] if part[0] == "minus" else part for part in tree[1:] if not isinstance(part, int | str)]
        for term in (term for term in terms if tree[0] == "sum" and not isinstance(term, int) and term[0] == "log"):
            others = (part for part in tree[1:] if part != term and part != ("minus", term))
            if terms.count(term) == 1 and -size(self(term[1])).log() > sum(size(self(part)) for part in others):
                return True
        return False


class Plane:
    def __init__(self, trees: list[Tree], uncertainty: str, order: int) -> None:
        self.tops = [quotient(tree)[0] for tree in trees]
        self.system = System([], [], uncertainty=uncertainty)
        self.system.trees = [self.system.fold(top) for top in self.tops]
        self.trees, self.order = trees, order

    def misses_zero(self, top: Tree, z: list[Number]) -> bool:
        waiting: list[dict[Tree, int]] = [{}]
        while waiting:
            sides = Sides(self.system, z, choices := waiting.pop())
            value = sides(top)
            if sides.met:
                waiting += [choices | {sides.met[0]: side} for side in (1, -1)]
            elif not (value.is_finite() and 0 not in value or not isinstance(top, int) and sides.is_beyond(top)):
                return False
        return True

    def models(self, centre: list[Number], radii: list[Number], order: int) -> list[Series]:
        ring = Ring(1, order, is_model=True)
        inputs = [Series(ring, {(): c, (k,): acb(r)}) for k, (c, r) in enumerate(zip(centre, radii, strict=True))]
        return [inputs[0].lift(value) for value in self.system(inputs)]

    def has_no_root(self, box: Box, is_small: bool) -> bool:
        parts = [arb(lo).union(arb(hi)) for lo, hi in box]
        z = [acb(*pair) for pair in zip(parts[: len(box) // 2], parts[len(box) // 2 :], strict=True)]
        if any(self.misses_zero(top, z) for top in self.tops):
            return True
        if len(z) > MOST_IN_MODELS:
            return False
        radii = [size(own - own.mid()) for own in z]
        models = self.models([own.mid() for own in z], radii, self.order if is_small else 2)
        if len(models) == len(z) > 1:
            slopes = flint.acb_mat([[acb(f[(k,)]).mid() for k in range(len(z))] for f in models])
            rows = slopes.solve(flint.acb_mat(len(z), len(z), 1), nonstop=True, algorithm="approx").mid().tolist()
            models += [sum(f * weight for f, weight in zip(models, row, strict=True)) for row in rows]
        return any(outweighs(model, ()) for model in models)

    def confirm(self, whole: Box, covers: list[Box]) -> None:
        """Success guarantees that every root in `whole` lies in one of `covers`."""
        waiting, half = [(whole, covers)], len(whole) // 2
        extents = [
            max(hi - lo for lo, hi in (whole[axis % half], whole[half + axis % half])) for axis in range(len(whole))
        ]
        while waiting:
            Clock.look()
            box, covers = waiting.pop()
            covers = [cover for cover in covers if cut(box, cover) is not None]
            share, axis = max(((hi - lo) / (extents[axis] or 1), axis) for axis, (lo, hi) in enumerate(box))
            if any(cut(box, cover) == [] for cover in covers) or self.has_no_root(box, share < 1 / 32):
                continue
            (lo, hi), at = box[axis], 0.53 * box[axis][0] + 0.47 * box[axis][1]
            wide = (cover for cover in covers if cover[axis][1] - cover[axis][0] > (hi - lo) / 2 or not lo < at < hi)
            if (cover := next(wide, None)) is not None:
                waiting += [(piece, [own for own in covers if own is not cover]) for piece in cut(box, cover) or []]
            elif lo < at < hi:
                waiting += [([*box[:axis], side, *box[axis + 1 :]], covers) for side in ((lo, at), (at, hi))]
            else:
                raise Unconfirmed(f"there may be another root near {[lo for lo, _ in box]}")

    def cleared(self, clearing: Json) -> Box:
        """Its box, once that is shown to have no root: a divisor vanishes at its point, and a numerator only there."""
        (text,), (box,) = clearing["point"], clearing["box"]
        require_within([text], [box])
        z, point, centre = sympy().Dummy(), constant(text), System([text], [])([])[0]
        parts = (part for tree in self.trees for part in parts_of(tree))
        divisors = [
            part[1] if part[0] == "inverse" else ("cos", part[1]) for part in parts if part[0] in ("inverse", "tan")
        ]
        require(any(vanishes(expression(own, [point])) for own in divisors), "the point of a clearing may be a root")
        own, derivative, order = [inward(box["re"]), inward(box["im"])], expression(self.tops[0], [z]), 0
        while order < MOST_ORDER and vanishes(derivative.subs(z, point)):
            derivative, order = derivative.diff(z), order + 1
        for radius in (1e-1, 1e-3, 1e-6, 1e-10):
            model = self.models([centre], [arb(radius)], order + 4)[0]
            # By Schwarz's lemma the terms after the first are no larger beside it within the disc than on its edge.
            if outweighs(
                Series(model.ring, {m: c for m, c in model.terms.items() if len(m) >= order}, model.tail), (0,) * order
            ):
                near = [
                    (enclosing(part - 0.7 * radius)[1], enclosing(part + 0.7 * radius)[0])
                    for part in (centre.real, centre.imag)
                ]
                self.confirm(own, [near])
                return own
        raise Unconfirmed("there may be roots beside a pole")


def outweighs(model: Series, leading: tuple[int, ...]) -> bool:
    rest = Series(model.ring, {m: c for m, c in model.terms.items() if m != leading}, model.tail)
    return bool(size(rest) < acb(model[leading]).abs_lower())
