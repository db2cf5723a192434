"""Real expressions on boxes of doubles. A value is a few closed intervals, which hold it wherever it is defined."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce

import special
from arithmetic import Number, Tree, acb, arb
from budget import require
from grammar import Angle, RealPower, System, has_variables, parts_of

Interval = tuple[float, float]
Value = list[Interval]
Box = Sequence[Interval]
INF = math.inf
ALL: Interval = (-INF, INF)
# The rising functions, each with its domain and its limits there.
RISING: dict[str, tuple[Interval, Interval]] = {
    "sqrt": ((0, INF), (0, INF)),
    "log": ((0, INF), ALL),
    "exp": (ALL, (0, INF)),
    "asin": ((-1, 1), (-2, 2)),
    "atan": (ALL, (-1.5707963267948968, 1.5707963267948968)),
    "acosh": ((1, INF), (0, INF)),
    "atanh": ((-1, 1), ALL),
    **dict.fromkeys(["tanh", "erf"], (ALL, (-1, 1))),
    **dict.fromkeys(["sinh", "asinh", "cbrt"], (ALL, ALL)),
}

# The poles of Γ are followed this far to the left. On the positive axis it is least between these two.
FARTHEST_POLE, LOWEST_GAMMA = -100, (1.461632144968, 1.461632144969)


def down(x: float) -> float:
    return math.nextafter(x, -INF)


def up(x: float) -> float:
    return math.nextafter(x, INF)


def enclosing(ball: Number) -> Interval:
    if not ball.is_finite():
        return ALL
    lo, hi = float(ball.lower()), float(ball.upper())
    lo, hi = lo if lo < INF and arb(lo) <= ball else down(lo), hi if hi > -INF and ball <= arb(hi) else up(hi)
    return (max(lo, 0.0) if ball > 0 else lo, min(hi, 0.0) if ball < 0 else hi)


def inward(bounds: Sequence[str | None]) -> Interval:
    """The doubles between two decimals."""
    ends: list[Number] = [end if bound is None else Fraction(bound) for bound, end in zip(bounds, ALL, strict=True)]
    lo, hi = (float(end) if abs(end) < 1.7e308 else INF if end > 0 else -INF for end in ends)
    return (lo if lo >= ends[0] else up(lo), hi if hi <= ends[1] else down(hi))


def add(a: Interval, b: Interval) -> Interval:
    lo, hi = a[0] + b[0], a[1] + b[1]
    return (down(lo) if lo and a[0] and b[0] else lo, up(hi) if hi and a[1] and b[1] else hi)


def multiply(a: Interval, b: Interval) -> Interval:
    lo, hi = INF, -INF
    for x in a:
        for y in b:
            z = x * y if x and y else 0.0
            is_exact, is_positive = not x or not y or x == 1 or y == 1, (x > 0) == (y > 0)
            lo = min(lo, z if is_exact or z == 0 and is_positive else down(z))
            hi = max(hi, z if is_exact or z == 0 and not is_positive else up(z))
    return lo, hi


def negate(a: Interval) -> Interval:
    return -a[1], -a[0]


def magnitude(a: Interval) -> Interval:
    return max(a[0], -a[1], 0.0), max(-a[0], a[1])


def raised(a: Interval, exponent: int) -> Interval:
    if exponent <= 1:
        return a if exponent else (1.0, 1.0)
    if exponent % 2 == 0:
        return raised(multiply(magnitude(a), magnitude(a)), exponent // 2)
    lo, hi = (multiply(raised((end, end), exponent - 1), (end, end)) for end in a)
    return lo[0], hi[1]


def invert(a: Interval) -> Value:
    above = [(max(down(1 / a[1]), 0.0), up(1 / a[0]) if a[0] > 0 else INF)] if a[1] > 0 else []
    return above + ([negate(piece) for piece in invert((max(-a[1], 0.0), -a[0]))] if a[0] < 0 else [])


def hull(value: Value) -> Interval:
    return min(lo for lo, _ in value), max(hi for _, hi in value)


def joined(pieces: Iterable[Interval]) -> Value:
    value: Value = []
    for lo, hi in sorted(pieces):
        if value and (lo <= value[-1][1] or len(value) == 3):
            value[-1] = (value[-1][0], max(hi, value[-1][1]))
        else:
            value.append((lo, hi))
    return value


def at(name: str, x: float) -> Interval:
    if name == "cbrt":
        return enclosing(arb(abs(x)).root(3) * math.copysign(1, x)) if x else (0.0, 0.0)
    if name == "exp" and abs(x) > 1000:
        return (1e300, INF) if x > 0 else (0.0, 1e-300)
    if name in ("sinh", "cosh") and abs(x) > 1000:
        return (1e300, INF) if x > 0 or name == "cosh" else (-INF, -1e300)
    return enclosing(getattr(arb(x), name)()) if math.isfinite(x) else ALL


def reaches(a: Interval, offset: float, period: int) -> bool:
    """False guarantees that it holds no (offset + k · period) · π."""
    if not all(map(math.isfinite, a)):
        return True
    lo, hi = ((arb(end) / arb.pi() - offset) / period for end in a)
    return not lo.lower().ceil() > hi.upper()


def call(name: str, a: Interval) -> tuple[Value, bool]:
    """With whether the function is defined and continuous on all of `a`."""
    if special.is_special(name):
        return call_special(name, a)
    if name == "step":
        return [(0.0, 0.0)] * (a[0] <= 0) + [(1.0, 1.0)] * (a[1] > 0), a[0] > 0 or a[1] < 0
    if name in RISING:
        (least, most), (floor, ceiling) = RISING[name]
        lo, hi = max(a[0], least), min(a[1], most)
        is_total = (least < a[0] or least == -INF) and (a[1] < most or most == INF)
        return [(max(at(name, lo)[0], floor), min(at(name, hi)[1], ceiling))] if lo <= hi else [], is_total
    if name == "inverse":
        return invert(a), a[0] > 0 or a[1] < 0
    if name == "acos":
        return [(max(at(name, min(a[1], 1))[0], 0), at(name, max(a[0], -1))[1])] * (a[0] <= 1 and a[1] >= -1), -1 < a[
            0
        ] and a[1] < 1
    if name in ("abs", "cosh"):
        lo, hi = magnitude(a)
        return [(lo, hi) if name == "abs" else (max(at(name, lo)[0], 1), at(name, hi)[1])], True
    if name == "sign":
        return [(1 if a[0] > 0 else -1, -1 if a[1] < 0 else 1)], a[0] > 0 or a[1] < 0
    ends = [at(name, end) for end in a]
    if name == "tan":
        if not reaches(a, 0.5, 1):
            return [(ends[0][0], ends[1][1])], True
        return joined([(ends[0][0], INF), (-INF, ends[1][1])]) if a[1] - a[0] < 3 else [ALL], False
    peak = {"sin": 0.5, "cos": 0.0}[name]
    lo, hi = hull(ends)
    return [(-1 if reaches(a, peak + 1, 2) else max(lo, -1), 1 if reaches(a, peak, 2) else min(hi, 1))], True


@lru_cache(1 << 14)
def special_at(name: str, x: float) -> Interval:
    value = special.value(name, acb(x))
    return enclosing(value.real) if value.is_finite() else ALL


def by_a_step(name: str, a: Interval) -> tuple[Value, bool]:
    """For the gamma function and the derivatives of its logarithm, left of 0."""
    if a[0] < FARTHEST_POLE:
        return [ALL], False
    on, k, later = Evaluation([a]), int(special.parts(name)[1]), (name, ("sum", 0, ONE))
    term = (
        "product",
        ("value", enclosing(arb(math.factorial(k) * (-1) ** (k + 1))), None),
        ("power", ("inverse", 0), str(k + 1)),
    )
    return on(("product", later, ("inverse", 0)) if name == "gamma" else ("sum", later, term)), on.is_total


def call_bessel(name: str, a: Interval) -> tuple[Value, bool]:
    """For J, Y and I."""
    kind, order = special.parts(name)
    if order.q == 1 and order < 0:
        value, is_total = call_special(f"{kind} {-order}", a)
        return [negate(own) if kind != "besseli" and int(order) % 2 else own for own in value], is_total
    is_entire, (lo, hi) = order.q == 1 and kind != "bessely", (max(a[0], 0.0), a[1])
    value = []
    if is_entire and a[0] < 0:
        value = [negate(own) if int(order) % 2 else own for own in call_bessel(name, (max(-a[1], 0.0), -a[0]))[0]]
    if lo > hi:
        pass
    elif kind != "bessely" and hi <= 2:
        factor = enclosing(special.bessel_factor(name, lo, hi))
        value += [multiply(own, factor) for own in real_power(multiply((lo, hi), (0.5, 0.5)), enclosing(arb(order)))]
    elif order >= 0 and (kind == "besseli" or kind == "bessely" and hi <= 0.8):
        # Both rise there.
        least = special_at(name, lo)[0] if lo else 0.0 if kind == "besseli" else -INF
        value.append((least, special_at(name, hi)[1]))
    else:
        least, most = enclosing(special.bessel_on(name, lo, hi)) if 0 < lo and hi < INF else ALL
        value.append((max(least, -1.0), min(most, 1.0)) if kind == "besselj" and order >= 0 else (least, most))
    return joined(value), is_entire or a[0] > 0


@lru_cache(1 << 14)
def call_special(name: str, a: Interval) -> tuple[Value, bool]:
    kind, order = special.parts(name)
    if kind in special.BESSEL and kind != "besselk":
        return call_bessel(name, a)
    if a[0] < 0 and (kind == "gamma" or kind == "polygamma" and order >= 0):
        return by_a_step(name, a)
    (least, most), limits = special.monotony(name) or ((0.0, INF), (INF, INF))
    lo, hi = max(a[0], least), min(a[1], most)
    is_total = (up(least) < a[0] or least == -INF or least == 0 < a[0]) and (a[1] < most or most == INF)
    if lo > hi:
        return [], False
    far = {INF: (1e300, INF), -INF: (-INF, -1e300)}
    at_an_end = {x: far.get(limit, (limit, limit)) for x, limit in zip((least, most), limits, strict=True)}
    ends = [at_an_end.get(x) or special_at(name, x) for x in (lo, hi)]
    low, high = hull(ends)
    if special.monotony(name):
        return [(max(low, min(limits)), min(high, max(limits)))], is_total
    # Γ and its logarithm fall to a least value, and then rise.
    if lo < LOWEST_GAMMA[1] and LOWEST_GAMMA[0] < hi:
        low = enclosing(
            getattr(arb(LOWEST_GAMMA[0]).union(arb(LOWEST_GAMMA[1])), "gamma" if kind == "gamma" else "lgamma")()
        )[0]
    return [(min(low, 1e300), high)], is_total


def angles(y: Interval, x: Interval) -> Value:
    """Off its cut, atan2 is largest and least at corners."""
    if not (x[0] > 0 or y[0] > 0 or y[1] < 0):
        above = (
            enclosing(arb.atan2(arb(min(y[1], 1e308)), arb(x[1])))[0] if x[1] < 0 and y[1] < INF else 0.0,
            3.1415926535897936,
        )
        below = (
            enclosing(arb.atan2(arb(min(-y[0], 1e308)), arb(x[1])))[0] if x[1] < 0 and y[0] > -INF else 0.0,
            above[1],
        )
        return joined([above] + [negate(below)] * (y[0] < 0))
    ends = [
        [arb(end) if math.isfinite(end) else arb(math.copysign(1, end)) * arb(2) ** 9999 for end in side]
        for side in (y, x)
    ]
    lo, hi = hull([enclosing(arb.atan2(a, b)) for a in ends[0] for b in ends[1]])
    return [(down(lo), up(hi))]


def real_power(base: Interval, exponent: Interval) -> Value:
    """It also has a value at a base of 0 if the exponent is not negative, and at one below 0 if that is whole."""

    def of_sizes(sizes: Interval) -> Value:
        logarithms = call("log", sizes)[0] if sizes[1] > 0 else []
        return [piece for own in logarithms for piece in call("exp", multiply(own, exponent))[0]]

    pieces = of_sizes(base)
    if base[0] <= 0 <= base[1]:
        pieces += [(0.0, 0.0)] * (exponent[1] > 0) + [(1.0, 1.0)] * (exponent[0] <= 0 <= exponent[1])
    if not all(map(math.isfinite, exponent)) or math.ceil(exponent[0]) <= exponent[1]:
        pieces += [signed for piece in of_sizes(negate(base)) for signed in (piece, negate(piece))]
    return pieces


class Evaluation:
    """`is_total` stays true while every value so far is defined and continuous on the whole box."""

    def __init__(self, box: Box) -> None:
        self.box, self.is_total, self.known = box, True, dict[int, tuple[Tree, Value]]()

    def __call__(self, tree: Tree) -> Value:
        if isinstance(tree, int):
            return [self.box[tree]]
        if tree[0] == "value":
            return [tree[1]]
        if id(tree) not in self.known:
            self.known[id(tree)] = (tree, self.compute(tree))
        return self.known[id(tree)][1]

    def compute(self, tree: Tree) -> Value:
        if tree[0] in ("sum", "product"):
            operation = add if tree[0] == "sum" else multiply
            return reduce(
                lambda a, b: (
                    [operation(a[0], b[0])] if len(a) == len(b) == 1 else joined(operation(x, y) for x in a for y in b)
                ),
                map(self, tree[1:]),
            )
        if tree[0] == "real_power":
            self.is_total &= all(lo > 0 for lo, _ in self(tree[1]))
            return joined(piece for a in self(tree[1]) for b in self(tree[2]) for piece in real_power(a, b))
        if tree[0] == "ifelse":
            return joined(
                own for lo, hi in self(tree[1]) for k in [2] * (hi > 0.5) + [3] * (lo < 0.5) for own in self(tree[k])
            )
        if tree[0] == "angle":
            self.is_total &= all(x[0] > 0 or y[0] > 0 or y[1] < 0 for y in self(tree[1]) for x in self(tree[2]))
            return joined(piece for y in self(tree[1]) for x in self(tree[2]) for piece in angles(y, x))
        if tree[0] == "chord":
            # f(u)/u is a slope of f between 0 and u.
            between = Evaluation([hull([(0.0, 0.0), *self(tree[1])])])
            slopes = between(slope(tree[2], 0, (tree[2], 0)))
            return slopes if between.is_total else [ALL]
        if tree[0] in ("minus", "power"):
            return [negate(a) if tree[0] == "minus" else raised(a, int(tree[2])) for a in self(tree[1])]
        outcomes = [call(tree[0], a) for a in self(tree[1])]
        self.is_total &= all(is_total for _, is_total in outcomes)
        return joined(piece for value, _ in outcomes for piece in value)


def constant(x: float) -> Tree:
    return ("value", (x, x), None)


ZERO, ONE = constant(0.0), constant(1.0)


def on_intervals(tree: Tree, uncertainty: str) -> Tree:
    """With an interval for each constant. Two are equal as trees only if they are the same number."""
    if isinstance(tree, int):
        return tree
    if isinstance(tree, RealPower) and has_variables(tree):
        _, (_, (_, base), exponent) = tree
        return ("real_power", on_intervals(base, uncertainty), on_intervals(exponent, uncertainty))
    if isinstance(tree, Angle) and has_variables(tree):
        return ("angle", *(on_intervals(side, uncertainty) for side in tree.sides))
    if has_variables(tree):
        return (tree[0], *(part if isinstance(part, str) else on_intervals(part, uncertainty) for part in tree[1:]))
    value = System([], [], uncertainty=uncertainty).fold(tree)[1]
    require(value.imag == 0 and value.is_finite(), "a constant is not real")
    is_certain = uncertainty == "0" and all(part[0] != "within" for part in parts_of(tree))
    return (
        "value",
        enclosing(value.real),
        None if value.is_exact() and value == float(value.real) else tree if is_certain else object(),
    )


def total(kind: str, parts: Iterable[Tree]) -> Tree:
    """A sum or a product, without its zeros or its ones."""
    neutral, kept = ZERO if kind == "sum" else ONE, list(parts)
    if kind == "product" and any(part is ZERO for part in kept):
        return ZERO
    kept = [part for part in kept if part is not neutral]
    return (kind, *kept) if kept[1:] else kept[0] if kept else neutral


def special_slope(name: str, u: Tree, value: Tree) -> Tree:
    kind = special.parts(name)[0]
    if kind in special.BESSEL:
        pairs = zip(special.NEIGHBOURS[kind], (-1, 1), strict=True)
        return ("sum", *(("product", constant(sign / 2), (special.shifted(name, by), u)) for sign, by in pairs))
    return {
        "erfc": ("minus", slope("erf", u, value)),
        "erfinv": ("inverse", slope("erf", value, u)),
        "erfcinv": ("minus", ("inverse", slope("erf", value, u))),
        "gamma": ("product", value, ("digamma", u)),
        "lambertw": ("inverse", ("product", ("sum", ONE, value), ("exp", value))),
    }.get(kind, (special.shifted(name, 1), u))


def slope(name: str, u: Tree, value: Tree) -> Tree:
    if special.is_special(name):
        return special_slope(name, u, value)
    square, minus_square = ("power", u, "2"), ("minus", ("power", u, "2"))
    arcsine = ("inverse", ("sqrt", ("sum", ONE, minus_square)))
    return {
        "minus": constant(-1.0),
        "inverse": ("minus", ("power", value, "2")),
        "sqrt": ("product", constant(0.5), ("inverse", value)),
        "cbrt": ("inverse", ("product", constant(3.0), ("power", value, "2"))),
        "exp": value,
        "log": ("inverse", u),
        "sin": ("cos", u),
        "cos": ("minus", ("sin", u)),
        "tan": ("sum", ONE, ("power", value, "2")),
        "asin": arcsine,
        "acos": ("minus", arcsine),
        "atan": ("inverse", ("sum", ONE, square)),
        "sinh": ("cosh", u),
        "cosh": ("sinh", u),
        "tanh": ("power", ("inverse", ("cosh", u)), "2"),
        "asinh": ("inverse", ("sqrt", ("sum", ONE, square))),
        "acosh": ("inverse", ("sqrt", ("sum", constant(-1.0), square))),
        "atanh": ("inverse", ("sum", ONE, minus_square)),
        "erf": ("product", ("value", enclosing(2 / arb.pi().sqrt()), "2/sqrt(pi)"), ("exp", minus_square)),
        "abs": ("sign", u),
        # These are used only where they are total.
        "sign": ZERO,
        "step": ZERO,
    }[name]


def derivative(tree: Tree, variable: int) -> Tree:
    if isinstance(tree, int) or tree[0] == "value":
        return ONE if tree == variable else ZERO
    if tree[0] == "sum":
        return total("sum", (derivative(part, variable) for part in tree[1:]))
    if tree[0] == "product":
        places = range(1, len(tree))
        return total(
            "sum", (total("product", [*tree[1:k], derivative(tree[k], variable), *tree[k + 1 :]]) for k in places)
        )
    if tree[0] == "ifelse":
        return (*tree[:2], *(derivative(branch, variable) for branch in tree[2:]))
    if tree[0] == "angle":
        (y, x), (dy, dx) = tree[1:], (derivative(side, variable) for side in tree[1:])
        top = total("sum", [total("product", [x, dy]), total("product", [constant(-1.0), y, dx])])
        return total("product", [top, ("inverse", ("sum", ("power", x, "2"), ("power", y, "2")))])
    if tree[0] == "real_power":
        return total("product", [tree, derivative(("product", ("log", tree[1]), tree[2]), variable)])
    if tree[0] == "power":
        exponent = int(tree[2])
        outer = ("product", constant(float(exponent)), ("power", tree[1], str(exponent - 1))) if exponent else ZERO
    else:
        outer = slope(tree[0], tree[1], tree)
    return total("product", [outer, derivative(tree[1], variable)])
