"""Balls, algebraic numbers, and series of either. Arb's comparisons are true only where they hold for whole balls."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement, product
from typing import Any, TypeAlias

import flint
import special
from budget import Clock, require, require_small

acb: Any = flint.acb
arb: Any = flint.arb
acb_mat: Any = flint.acb_mat
fmpq: Any = flint.fmpq
# A ball, an algebraic number or a series of those; an expression's tree; and a part of the file.
Number: TypeAlias = Any
Tree: TypeAlias = Any
Json: TypeAlias = Any
Monomial = tuple[int, ...]
Equations = Callable[[Sequence[Number]], list[Number]]
MOST_UNKNOWNS, MOST_COLUMNS, MOST_IN_MODELS, MOST_BITS = 600, 800, 6, 100_000
MORE_TERMS = 8
# The slope of each is s · (a + b z²)^(k/2), for these s, a, b and k.
ARCS = {"asin": (1, 1, -1, -1), "acos": (-1, 1, -1, -1), "asinh": (1, 1, 1, -1), "acosh": (1, -1, 1, -1)}
ARCS |= {"atan": (1, 1, 1, -2), "atanh": (1, 1, -1, -2)}
FUNCTIONS = ("sqrt", "cbrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "abs", *ARCS)


def rational(text: str | float) -> Number:
    require_small(not isinstance(text, str) or len(text.lower().partition("e")[2]) <= 7)
    return fmpq(*Fraction(text).as_integer_ratio())


def binary(text: str) -> Number:
    parts = (part.partition("p") for part in text.split(","))
    return acb(*(arb(int(mantissa)) * arb(2) ** int(exponent or 0) for mantissa, _, exponent in parts))


def size(z: Number) -> Number:
    """At least |z|, and for a Taylor model all over the unit polydisc."""
    return sum(map(size, z.terms.values()), z.tail).upper() if isinstance(z, Series) else acb(z).abs_upper()


def middle(z: Number) -> Number:
    return middle(z[()]) if isinstance(z, Series) else acb(z).mid()


def around(centre: Number, radius: Number) -> Number:
    return centre + acb(arb(0, radius), arb(0, radius))


class Algebraic:
    """A polynomial in θ modulo θ's minimal polynomial. `field` holds that, θ's ball, and guesses at square roots."""

    def __init__(self, value: Number, field: tuple[Number, Number, list[Number]]) -> None:
        self.value, self.field = flint.fmpq_poly(value) % field[0], field

    def combine(self, other: Number, operation: Callable[[Number, Number], Number]) -> Number:
        if isinstance(other, Series):
            return NotImplemented
        return Algebraic(operation(self.value, getattr(other, "value", other)), self.field)

    def __add__(self, other: Number) -> Number:
        return self.combine(other, operator.add)

    def __mul__(self, other: Number) -> Number:
        return self.combine(other, operator.mul)

    def __eq__(self, other: Number) -> bool:
        return bool(self.value == getattr(other, "value", other))

    __radd__, __rmul__ = __add__, __mul__

    def ball(self) -> Number:
        return sum((c * self.field[1] ** k for k, c in enumerate(self.value.coeffs())), acb(0))

    def apply(self, name: str) -> Number:
        if name == "inverse":
            require(self != 0, "a divisor is zero")
            return Algebraic(self.value.xgcd(self.field[0])[1], self.field)
        require(not special.is_special(name), f"a value of {name} is not in the field")
        if name in ("abs", "step"):
            require(sign(self) != 0, "a kink is not analytic")
            return self * sign(self) if name == "abs" else Algebraic(max(sign(self), 0), self.field)
        if name == "cbrt":
            root = fmpq(abs(self.value[0].p).root(3), self.value[0].q.root(3)) * sign(self)
            require(self == root**3, "a cube root is not rational")
            return Algebraic(root, self.field)
        if name == "sqrt":
            guesses = [*self.field[2], fmpq(abs(self.value[0].p).isqrt(), self.value[0].q.isqrt())]
            for root in (Algebraic(guess, self.field) for guess in guesses):
                if root * root == self and (root == 0 or 0 not in root.ball() + self.ball().sqrt()):
                    return root
        require(
            name != "sqrt" and name != "acosh" and self == int(name in ("log", "acos")),
            f"a value of {name} is not in the field",
        )
        return Algebraic(int(name in ("exp", "cos", "cosh")), self.field)


@dataclass(frozen=True, eq=False)
class Ring:
    """Series up to a total degree. Those of a higher level have those of a lower one as coefficients."""

    level: int
    order: int
    # Variable j to the power `orders[j]` is zero.
    orders: Sequence[int] = ()
    # What a Taylor model drops is bounded by its tail.
    is_model: bool = False


class Series:
    """A monomial is its variables, in increasing order."""

    def __init__(self, ring: Ring, terms: dict[Monomial, Number], tail: Number = 0) -> None:
        self.ring, self.terms, self.tail = ring, terms, arb(tail)

    def __getitem__(self, monomial: Monomial) -> Number:
        return self.terms.get(monomial, 0)

    def lift(self, other: Number) -> "Series":
        return other if getattr(other, "ring", None) is self.ring else Series(self.ring, {(): other})

    def __add__(self, other: Number) -> Number:
        if isinstance(other, Series) and other.ring.level > self.ring.level:
            return other + self
        terms, other = dict(self.terms), self.lift(other)
        for monomial, value in other.terms.items():
            terms[monomial] = terms[monomial] + value if monomial in terms else value
        return Series(self.ring, terms, self.tail + other.tail)

    def __mul__(self, other: Number) -> Number:
        if isinstance(other, Series) and other.ring.level > self.ring.level:
            return other * self
        ring, other, tail, terms = self.ring, self.lift(other), 0, dict[Monomial, Number]()
        Clock.look()
        require_small(len(self.terms) * len(other.terms) <= 2 * MOST_COLUMNS**2)
        for (left, a), (right, b) in product(self.terms.items(), other.terms.items()):
            if len(left) + len(right) > ring.order:
                tail += size(a * b) if ring.is_model else 0
                continue
            monomial = tuple(sorted(left + right))
            if all(monomial.count(j) < order for j, order in enumerate(ring.orders)):
                terms[monomial] = terms[monomial] + a * b if monomial in terms else a * b
        if ring.is_model:
            tail += size(Series(ring, self.terms)) * other.tail + self.tail * size(other)
        return Series(ring, terms, tail)

    __radd__, __rmul__ = __add__, __mul__

    def apply(self, name: str) -> Number:
        order, rest = self.ring.order, Series(self.ring, {m: c for m, c in self.terms.items() if m}, self.tail)
        value = reduce(lambda value, c: rest * value + c, reversed(taylor(name, self[()], order + 1)), self.lift(0))
        if self.ring.is_model:
            value.tail += remainder(name, self[()], size(rest), order)
        return value


def remainder(name: str, z: Number, reach: Number, order: int) -> Number:
    """Of the Taylor polynomial at z, over a disc. Lagrange's bound would overstate its first terms."""
    last = order + MORE_TERMS
    terms = taylor(name, z, last + 1)
    known = sum(size(terms[k]) * reach**k for k in range(order + 1, last))
    z = acb(z)
    misses_the_cut = (
        name == "inverse" or name in ("sqrt", "log") and z.real > 0 or name == "cbrt" and abs(z.real) > reach
    )
    if misses_the_cut and abs(z) > reach:
        # Each coefficient is at most the one before, over |z|.
        return (known + size(terms[last]) * reach**last / (1 - reach / z.abs_lower())).upper()
    crude = (size(taylor(name, around(z, reach), k + 1)[k]) * reach**k for k in (order + 1, last))
    return min((bound.upper() for bound in (next(crude), known + next(crude)) if bound.is_finite()), default=arb("nan"))


def minus(a: Number, b: Number) -> Number:
    return a + b * -1


def sign(z: Number) -> int:
    """Of the real part, or 0 if that is not decided. For a series, of its constant term."""
    if isinstance(z, Series):
        return sign(z[()])
    real = (z.ball() if isinstance(z, Algebraic) else acb(z)).real
    return int(real > 0) - int(real < 0)


def apply(name: str, z: Number) -> Number:
    """A ball that meets a pole or a cut gives NaN, which fails every later test."""
    if isinstance(z, Series | Algebraic):
        return z.apply(name)
    z = acb(z)
    if special.is_special(name):
        return special.value(name, z)
    if name == "step":
        return acb(max(sign(z), 0) if sign(z) else "nan")
    if name in ("sqrt", "log"):
        return getattr(z, name)(analytic=True)
    if name in ("abs", "cbrt"):
        return acb("nan") if not sign(z) else z * sign(z) if name == "abs" else (z * sign(z)).root(3) * sign(z)
    if name in ARCS and not (z - 1 if name == "acosh" else 1 + z * z * ARCS[name][2]).log(analytic=True).is_finite():
        return acb("nan")
    return 1 / z if name == "inverse" else getattr(z, name)()


def taylor(name: str, z: Number, count: int) -> list[Number]:
    """The first Taylor coefficients of a function at z."""
    if special.is_special(name) and name != "erfc":
        return special.taylor(name, z, count, apply)
    terms = [apply(name, z)]
    if name == "erfc":
        terms += [term * -1 for term in taylor("erf", z, count)[1:]]
    elif name == "step":
        terms += [0 if sign(z) else acb("nan")] * count
    elif name in ("exp", "sin", "cos", "sinh", "cosh"):
        partner = {"exp": "exp", "sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh"}[name]
        terms.append(apply(partner, z) * (-1 if name == "cos" else 1))
        for k in range(2, count):
            terms.append(terms[k - 2] * fmpq(-1 if name in ("sin", "cos") else 1, k * (k - 1)))
    elif name in ("tan", "tanh"):
        for k in range(count - 1):
            square = sum(terms[i] * terms[k - i] for i in range(k + 1))
            terms.append((square * (1 if name == "tan" else -1) + int(k == 0)) * fmpq(1, k + 1))
    elif name == "abs":
        terms += [sign(z) or acb("nan")] + [0 if sign(z) else acb("nan")] * count
    elif name in ARCS or name == "erf":
        terms += [slope * fmpq(1, k) for k, slope in enumerate(taylor_of_slope(name, z, count - 1), 1)]
    else:
        exponents = {"inverse": fmpq(-1), "sqrt": fmpq(1, 2), "cbrt": fmpq(1, 3), "log": fmpq(0)}
        inverse, exponent = apply("inverse", z), exponents[name]
        if name in ("log", "sqrt") and count > 1:
            # On a wide ball, 1/√z is far narrower than √z/z.
            terms.append(inverse if name == "log" else apply("inverse", terms[0]) * exponent)
        for k in range(len(terms) - 1, count - 1):
            terms.append(terms[k] * inverse * ((exponent - k) / (k + 1)))
    return terms[:count]


def taylor_of_slope(name: str, z: Number, count: int) -> list[Number]:
    """From s′ = −2 z s for erf, and from g s′ = α g′ s for a power α of a quadratic g."""
    if count <= 0:
        return []
    if name == "erf":
        slopes = [0, apply("exp", z * z * -1) * (2 / acb.pi().sqrt())]
        for k in range(1, count):
            slopes.append((z * slopes[-1] + slopes[-2]) * fmpq(-2, k))
        return slopes[1:]
    factor, constant, leading, twice = ARCS[name]
    g = z * z * leading + constant
    inverse = apply("inverse", g)
    root = 1 if twice == -2 else apply("sqrt", z + 1) * apply("sqrt", z + -1) if name == "acosh" else apply("sqrt", g)
    slopes = [0, inverse * root * factor]
    for k in range(1, count):
        mixed = z * slopes[-1] * (twice + 2 - 2 * k) + slopes[-2] * (twice + 2 - k)
        slopes.append(mixed * inverse * fmpq(leading, k))
    return slopes[1:]


def power(z: Number, exponent: int) -> Number:
    if exponent <= 1:
        return z if exponent else 1
    half = power(z, exponent // 2)
    return half * half * z if exponent % 2 else half * half


def coefficient(z: Number, ring: Ring, monomial: Monomial) -> Number:
    return Series(ring, {}).lift(z)[monomial]


def monomials(variables: int, degrees: range) -> list[Monomial]:
    require_small(
        len(degrees) <= MOST_COLUMNS and sum(math.comb(variables + k - 1, k) for k in degrees) <= MOST_COLUMNS
    )
    return [m for k in degrees for m in combinations_with_replacement(range(variables), k)]
