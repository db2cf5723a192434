"""An equation at an exact point, beside one, or far out: as a function of a small t > 0, by its leading terms.

A germ is a sum of terms c · exp(−a/t) · tᵇ · (−log t)⁻ᵏ, and equals its function for every t up to a reach. Each c is
an exact number in an interval, or for the last term some function of t with values in one.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import symbolic
from arithmetic import Tree, acb, arb, rational, taylor
from budget import Clock, TooLarge, Unconfirmed, require
from grammar import Angle, RealPower, parse
from intervals import ALL, INF, Interval, add, call, enclosing, hull, invert, multiply, negate
from symbolic import Exact, sympy, vanishes

# a, b and k. A larger order is a smaller function.
Order = tuple[Fraction, ...]
MOST_TERMS = 7
# Each holds where its function is not analytic at the limit, or has none.
FORMULAS = {
    "tan": "sin(u)/cos(u)",
    "sinh": "(exp(u) - exp(-u))/2",
    "cosh": "(exp(u) + exp(-u))/2",
    "tanh": "(exp(u) - exp(-u))/(exp(u) + exp(-u))",
    "atan": "sign(u)*pi/2 - atan(1/u)",
    "asin": "2*atan(u/(1 + sqrt(1 - u^2)))",
    "acos": "pi/2 - asin(u)",
    "asinh": "sign(u)*log(abs(u) + sqrt(u^2 + 1))",
    "acosh": "log(u + sqrt(u - 1)*sqrt(u + 1))",
    "atanh": "(log(1 + u) - log(1 - u))/2",
    "sqrt": "u^(1/2)",
    "cbrt": "sign(u)*abs(u)^(1/3)",
}
AT_ZERO = {"gamma": "gamma(u + 1)/u", "loggamma": "loggamma(u + 1) - log(u)", "digamma": "digamma(u + 1) - 1/u"}
ANGLE = "ifelse(x > 0, atan(y/x), ifelse(y == 0, pi + 0/x, sign(y)*pi/2 - atan(x/y)))"


class Term(NamedTuple):
    interval: Interval
    exact: Exact = None


Germ = dict[Order, Term]


class NoValue(Exception):
    """For no t is there a real value."""


def order(a: Fraction | int = 0, b: Fraction | int = 0, k: Fraction | int = 0) -> Order:
    return Fraction(a), Fraction(b), Fraction(k)


def shifted(germ: Germ, by: Order, sign: int = 1) -> Germ:
    return {tuple(p + sign * q for p, q in zip(own, by, strict=True)): term for own, term in germ.items()}


def fraction(q: Fraction | int) -> Germ:
    return {order(): Term(enclosing(arb(rational(str(q)))), symbolic.number(q))} if q else {}


def as_fraction(term: Term | None) -> Fraction | None:
    return Fraction(str(term.exact)) if term and term.exact is not None and term.exact.is_Rational else None


def range_of(own: Order, reach: float) -> Interval:
    """With s = 1/t or s = −log t, the function is at most exp(−cs) sᵐ, which peaks at s = m/c."""
    if own <= order():
        return (1.0, 1.0) if own == order() else hull(invert(range_of(tuple(-part for part in own), reach)))
    a, b, k = (arb(rational(str(part))) for part in own)
    c, m, least = (a, (-k).max(0) - b, 1 / arb(reach)) if own[0] else (b, -k, -arb(reach).log())
    s = least.max(m / c) if c > 0 and not m <= 0 else least
    return 0.0, max(enclosing((m * s.log() - c * s).exp())[1], 5e-324)


class Near:
    """Germs for t up to `reach`. Every one that is made is analytic in t."""

    def __init__(self, reach: float = 0.25) -> None:
        require(0 < reach <= 0.3, "a reach is out of range")
        self.reach = reach

    def relative(self, germ: Germ, to: Order) -> Interval:
        terms = (multiply(term.interval, range_of(own, self.reach)) for own, term in shifted(germ, to, -1).items())
        return reduce(add, terms, (0.0, 0.0))

    def values(self, germ: Germ) -> Interval:
        return multiply(self.relative(germ, min(germ)), range_of(min(germ), self.reach)) if germ else (0.0, 0.0)

    def sign(self, germ: Germ) -> int:
        lo, hi = self.relative(germ, min(germ)) if germ else (0.0, 0.0)
        require(not germ or lo > 0 or hi < 0, "a sign is not decided")
        return int(lo > 0) - int(hi < 0)

    def gathered(self, terms: Iterable[tuple[Order, Term]]) -> Germ:
        Clock.look()
        total: Germ = {}
        for own, term in terms:
            known = total.get(own, Term((0.0, 0.0), 0))
            is_exact = known.exact is not None and term.exact is not None
            total[own] = Term(add(known.interval, term.interval), known.exact + term.exact if is_exact else None)
        germ: Germ = {}
        for own in sorted(total):
            (lo, hi), exact = total[own]
            if exact is None or len(germ) == MOST_TERMS:
                return germ | {own: Term(self.relative({later: total[later] for later in total if later >= own}, own))}
            if lo > 0 or hi < 0 or not vanishes(exact):
                germ[own] = total[own]
        return germ

    def sum(self, a: Germ, b: Germ) -> Germ:
        return self.gathered([*a.items(), *b.items()])

    def product(self, a: Germ, b: Germ) -> Germ:
        def times(p: Term, q: Term) -> Term:
            return Term(
                multiply(p.interval, q.interval), None if p.exact is None or q.exact is None else p.exact * q.exact
            )

        return self.gathered((own, times(p, q)) for by, p in a.items() for own, q in shifted(b, by).items())

    def raised(self, u: Germ, exponent: int) -> Germ:
        if exponent <= 1:
            return u if exponent else fraction(1)
        half = self.raised(self.product(u, u), exponent // 2)
        return self.product(half, u) if exponent % 2 else half

    def by_taylor(self, name: str, u: Germ) -> Germ | None:
        first, rest = u.get(order(), Term((0.0, 0.0), sympy().S.Zero)), {own: u[own] for own in u if own != order()}
        if first.exact is None or rest and min(rest) < order():
            return None
        centre, between = (
            acb(arb(lo).union(arb(hi))) for lo, hi in (first.interval, hull([first.interval, self.values(u)]))
        )
        count = MOST_TERMS - 1 if rest else 1
        *balls, last = [acb(z) for z in (*taylor(name, centre, count), taylor(name, between, count + 1)[-1])]
        if not all(z.is_finite() and z.imag == 0 for z in (*balls, last)):
            return None
        z = sympy().Dummy()
        derivative, exact = symbolic.call(name, z), []
        for k in range(count):
            exact.append(derivative.subs(z, first.exact) / math.factorial(k))
            derivative = derivative.diff(z)
        germ = {order(): Term(enclosing(last.real))}
        for ball, value in reversed(list(zip(balls, exact, strict=True))):
            germ = self.sum(self.product(germ, rest), {order(): Term(enclosing(ball.real), value)})
        return germ

    def by_values(self, name: str, u: Germ) -> Germ:
        value, is_total = call(name, self.values(u))
        if not value:
            raise NoValue
        require(is_total, f"{name} may not be analytic")
        return {order(): Term(hull(value))}

    def analytic(self, name: str, u: Germ) -> Germ:
        return germ if (germ := self.by_taylor(name, u)) is not None else self.by_values(name, u)

    def factored(self, name: str, u: Germ) -> tuple[Order, Germ, Germ]:
        """For u = c · m · (1 + w): the order of m, and the function of c and of 1 + w."""
        if not u:
            raise NoValue
        factor = {order(): u[min(u)]}
        rest = self.product(shifted(u, min(u), -1), self.analytic("inverse", factor)) if len(u) > 1 else fraction(1)
        return min(u), self.analytic(name, factor), self.analytic(name, rest)

    def exponential(self, u: Germ) -> Germ:
        rates = {own: as_fraction(u.get(own)) for own in (order(b=-1), order(k=-1))}
        rest = {own: term for own, term in u.items() if not rates.get(own)}
        if not rest or min(rest) >= order():
            return shifted(self.analytic("exp", rest), order(*(-(rate or 0) for rate in rates.values())))
        # If u ≤ q log t, then exp u ≤ t^q.
        q = min(-self.values(shifted(u, order(k=1)))[1], 50.0)
        return {order(b=Fraction(q)): Term((0.0, 1.0))} if q > 0 else self.by_values("exp", u)

    def power(self, base: Germ, exponent: Germ) -> Germ:
        sign, whole = self.sign(base), as_fraction(exponent.get(order())) if len(exponent) == 1 else None
        if sign > 0:
            return self.exponential(self.product(exponent, self.call("log", base)))
        if sign == 0 and self.sign(exponent) >= 0:
            return fraction(int(not exponent))
        if sign < 0 and (not exponent or whole and whole.denominator == 1):
            return self.product(
                fraction(-1 if whole and whole % 2 else 1), self.power(self.call("minus", base), exponent)
            )
        if sign < 0:
            nearest = round(min(max(sum(self.values(exponent)) / 2, -1e15), 1e15))
            gap = self.sum(exponent, fraction(-nearest))
            require(self.sign(gap) and -1 < self.values(gap)[0] and self.values(gap)[1] < 1, "a power may be real")
        raise NoValue

    def call(self, name: str, u: Germ) -> Germ:
        if name == "minus":
            return {own: Term(negate(c), None if exact is None else -exact) for own, (c, exact) in u.items()}
        if name in ("step", "abs"):
            return fraction(max(self.sign(u), 0)) if name == "step" else self.product(fraction(self.sign(u)), u)
        if name == "exp":
            return self.exponential(u)
        if name == "inverse":
            leading, first, rest = self.factored(name, u)
            return shifted(self.product(first, rest), leading, -1)
        if name == "log":
            if self.sign(u) <= 0:
                raise NoValue
            (a, b, k), first, rest = self.factored(name, u)
            require(not k, "a logarithm of a logarithm is not expanded")
            return reduce(
                self.sum, [shifted(fraction(-a), order(b=-1)), shifted(fraction(-b), order(k=-1)), first, rest]
            )
        if name != "cbrt" and (germ := self.by_taylor(name, u)) is not None:
            return germ
        formula = AT_ZERO.get(name) if not u or min(u) > order() else None
        if formula := formula or (FORMULAS.get(name) if name != "atan" or min(u) < order() else None):
            return self(parse(formula, {"u": 0}), [u])
        return self.by_values(name, u)

    def __call__(self, tree: Tree, inputs: Sequence[Germ] = ()) -> Germ:
        if isinstance(tree, int):
            return inputs[tree]
        require(tree[0] != "within", "a number with an error has no germ")
        if tree[0] in ("number", "pi"):
            return {order(): Term(enclosing(arb.pi()), sympy().pi)} if tree[0] == "pi" else fraction(Fraction(tree[1]))
        if isinstance(tree, Angle):
            return self(parse(ANGLE, {"y": 0, "x": 1}), [self(part, inputs) for part in tree.sides])
        if isinstance(tree, RealPower):
            _, (_, (_, base), exponent) = tree
            return self.power(self(base, inputs), self(exponent, inputs))
        if tree[0] == "ifelse":
            return self(tree[2 if self.sign(self(tree[1], inputs)) else 3], inputs)
        if tree[0] == "power":
            return self.raised(self(tree[1], inputs), int(tree[2]))
        parts = [self(part, inputs) for part in tree[1:]]
        if tree[0] in ("sum", "product"):
            return reduce(self.sum if tree[0] == "sum" else self.product, parts)
        return self.call(tree[0], parts[0])

    def has_no_root(self, equations: list[Tree], x: Germ) -> bool:
        """True guarantees that there is none for any t."""
        for tree in equations:
            try:
                if self.sign(self(tree, [x])):
                    return True
            except NoValue:
                return True
            except TooLarge:
                raise
            except Unconfirmed:
                continue
        return False


def point(text: str) -> Germ:
    """A real number in closed form."""
    try:
        return Near()(parse(text, {}))
    except NoValue:
        raise Unconfirmed(f"`{text}` is not real") from None


def beside(centre: Germ, side: int) -> Germ:
    return centre | shifted(fraction(side), order(b=1))


def is_a_root(equations: list[Tree], x: list[Germ]) -> bool:
    try:
        return not any(Near().sign(Near()(tree, x)) for tree in equations)
    except NoValue:
        return False


def clear_side(equations: list[Tree], centre: Germ, side: int) -> float:
    """A distance up to which that side of the point has no root."""
    for reach in (0.25, 1e-2, 1e-4, 1e-7, 1e-11, 1e-20, 1e-40, 1e-100):
        if Near(reach).has_no_root(equations, beside(centre, side)):
            return reach
    raise Unconfirmed("there may be roots beside a corner")


def clear_ends(equations: list[Tree], whole: Interval) -> list[Interval]:
    """Rays that have no root, where those are found."""
    rays = []
    for side, end in zip((-1, 1), whole, strict=True):
        x = shifted(fraction(side), order(b=-1))
        sizes = (4.0, 2.0**7, 2.0**20, 2.0**100) if abs(end) == INF else ()
        size = next((size for size in sizes if Near(1 / size).has_no_root(equations, x)), None)
        rays += [(size, INF) if side > 0 else (ALL[0], -size)] if size else []
    return rays
