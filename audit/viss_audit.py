#!/usr/bin/env python3
"""A second checker of VISS results, written from docs/certificate.md. It needs only python-flint.

    python3 audit/viss_audit.py RESULT.json

Exits 0 only if it has confirmed every claim of the result or batch, and names each claim that it could not.
"""

import argparse
import json
import math
import operator
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement, product
from pathlib import Path
from typing import Any

import flint

acb: Any = flint.acb
arb: Any = flint.arb
acb_mat: Any = flint.acb_mat
fmpq: Any = flint.fmpq
# A ball, an algebraic number or a series of those. An expression's tree. Part of the file.
Number = Tree = Json = Any
Monomial = tuple[int, ...]
Equations = Callable[[Sequence[Number]], list[Number]]
MOST_UNKNOWNS, MOST_COLUMNS, MOST_IN_MODELS = 600, 800, 6
FUNCTIONS = ("sqrt", "exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")


class Unconfirmed(Exception):
    """A test failed or was too large. The claim may still be true."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Unconfirmed(otherwise)


# Numbers. Arb's comparisons are true only where they hold for the whole balls.


def rational(text: str | float) -> Number:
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
        if name == "sqrt":
            guesses = [*self.field[2], fmpq(abs(self.value[0].p).isqrt(), self.value[0].q.isqrt())]
            for root in (Algebraic(guess, self.field) for guess in guesses):
                if root * root == self and (root == 0 or 0 not in root.ball() + self.ball().sqrt()):
                    return root
        require(name != "sqrt" and self == int(name == "log"), f"a value of {name} is not in the field")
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
            value.tail += size(taylor(name, around(self[()], size(rest)), order + 2)[-1]) * size(rest) ** (order + 1)
        return value


def minus(a: Number, b: Number) -> Number:
    return a + b * -1


def apply(name: str, z: Number) -> Number:
    """A ball that meets a pole or a cut gives NaN, which fails every later test."""
    if isinstance(z, Series | Algebraic):
        return z.apply(name)
    z = acb(z)
    if name in ("sqrt", "log"):
        return getattr(z, name)(analytic=True)
    if name == "atan" and not (1 + z * z).log(analytic=True).is_finite():
        return acb("nan")
    return 1 / z if name == "inverse" else getattr(z, name)()


def taylor(name: str, z: Number, count: int) -> list[Number]:
    """The first Taylor coefficients of a function at z."""
    terms = [apply(name, z)]
    if name in ("exp", "sin", "cos", "sinh", "cosh"):
        partner = {"exp": "exp", "sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh"}[name]
        terms.append(apply(partner, z) * (-1 if name == "cos" else 1))
        for k in range(2, count):
            terms.append(terms[k - 2] * fmpq(-1 if name in ("sin", "cos") else 1, k * (k - 1)))
    elif name in ("tan", "tanh"):
        for k in range(count - 1):
            square = sum(terms[i] * terms[k - i] for i in range(k + 1))
            terms.append((square * (1 if name == "tan" else -1) + int(k == 0)) * fmpq(1, k + 1))
    elif name == "atan":
        slopes = [0, apply("inverse", z * z + 1)]
        for k in range(1, count):
            terms.append(slopes[-1] * fmpq(1, k))
            slopes.append((z * slopes[-1] * 2 + slopes[-2]) * slopes[1] * -1)
    else:
        inverse, exponent = apply("inverse", z), {"inverse": fmpq(-1), "sqrt": fmpq(1, 2), "log": fmpq(0)}[name]
        for k in range(count - 1):
            terms.append(inverse if name == "log" and k == 0 else terms[k] * inverse * ((exponent - k) / (k + 1)))
    return terms[:count]


def power(z: Number, exponent: int) -> Number:
    if exponent <= 1:
        return z if exponent else 1
    half = power(z, exponent // 2)
    return half * half * z if exponent % 2 else half * half


def coefficient(z: Number, ring: Ring, monomial: Monomial) -> Number:
    return Series(ring, {}).lift(z)[monomial]


def monomials(variables: int, degrees: range) -> list[Monomial]:
    require(sum(math.comb(variables + k - 1, k) for k in degrees) <= MOST_COLUMNS, "it is too large for the audit")
    return [m for k in degrees for m in combinations_with_replacement(range(variables), k)]


# The canonical grammar. A tree is a name's index, or a tuple that starts with its kind.


def parse(text: str, names: dict[str, Tree]) -> Tree:
    tokens = ["", *reversed(re.findall(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[^\W\d]\w*|\S", text))]

    def take(*options: str) -> str:
        return str(tokens.pop()) if tokens[-1] in options else ""

    def chain(kind: str, signs: str, inverse: str, operand: Callable[[], Tree]) -> Tree:
        parts = [operand()]
        while sign := take(*signs):
            parts.append(operand() if sign == signs[0] else (inverse, operand()))
        return (kind, *parts) if parts[1:] else parts[0]

    def expression() -> Tree:
        value = chain("sum", "+-", "minus", lambda: chain("product", "*/", "inverse", factor))
        return ("within", value, expression()) if take("±") else value

    def factor() -> Tree:
        if sign := take("+", "-"):
            return ("minus", factor()) if sign == "-" else factor()
        base = atom()
        if not take("^"):
            return base
        return ("power", base, tokens.pop()) if tokens[-1].isdigit() else ("exp", ("product", ("log", base), factor()))

    def atom() -> Tree:
        token = tokens.pop()
        if token == "(":
            value = expression()
            require(take(")"), "a bracket is not closed")
            return value
        if token in FUNCTIONS and tokens[-1] == "(":
            return (token, atom())
        if token in names:
            return names[token]
        if token in ("I", "pi", "Pi", "π"):
            return ("sqrt", ("minus", ("number", "1"))) if token == "I" else ("pi",)
        require(re.match(r"[\d.]", token), f"`{token}` cannot be read")
        return ("number", token)

    tree = expression()
    require(tokens == [""], "an equation cannot be read to its end")
    return tree


class System:
    """Equations in balls or, with a field's `one`, in that. `uncertainty` widens each decimal."""

    def __init__(self, texts: list[str], names: list[str], one: Number = None, uncertainty: str = "0") -> None:
        self.one, self.uncertainty, self.is_real, self.is_polynomial = one, rational(uncertainty), True, True
        indices = {name: index for index, name in enumerate(names)}
        self.trees = [self.fold(parse(text, indices)) for text in texts]

    def __call__(self, inputs: Sequence[Number]) -> list[Number]:
        return [self.evaluate(tree, inputs) for tree in self.trees]

    def fold(self, tree: Tree) -> Tree:
        """Puts the value of each constant in its place."""
        if isinstance(tree, int):
            return tree
        if tree[0] == "number":
            value, error = rational(tree[1]), 0 if tree[1].isdigit() else self.uncertainty
            return ("value", acb(arb(value) * arb(1, error)) if self.one is None else self.one * value)
        if tree[0] == "pi":
            require(self.one is None, "π is not in the field")
            return ("value", acb.pi())
        tree = (tree[0], *(part if isinstance(part, str) else self.fold(part) for part in tree[1:]))
        values = [part[1] for part in tree[1:] if isinstance(part, tuple) and part[0] == "value"]
        if len(values) < len(tree) - 1 - (tree[0] == "power"):
            self.is_real &= self.one is not None or all(value.imag == 0 for value in values)
            self.is_polynomial &= tree[0] in ("sum", "product", "minus", "power")
            return tree
        if tree[0] == "within":
            return ("value", values[0] + arb(0, size(values[1])))
        # A constant may lie on a cut.
        on_a_cut = tree[0] in ("sqrt", "log") and self.one is None
        return ("value", getattr(values[0], tree[0])() if on_a_cut else self.evaluate(tree, []))

    def evaluate(self, tree: Tree, inputs: Sequence[Number]) -> Number:
        if isinstance(tree, int):
            return inputs[tree]
        if tree[0] == "value":
            return tree[1]
        if tree[0] in ("sum", "product"):
            operation = operator.add if tree[0] == "sum" else operator.mul
            return reduce(operation, (self.evaluate(part, inputs) for part in tree[1:]))
        value = self.evaluate(tree[1], inputs)
        if tree[0] == "power":
            return power(value, int(tree[2]))
        return value * -1 if tree[0] == "minus" else apply(tree[0], value)


# Linear algebra, and the Krawczyk test.


def jacobian(equations: Equations, point: Sequence[Number]) -> list[list[Number]]:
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
        self.ratio = max(ratios) if all(ratio < 1 for ratio in ratios) else None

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
            factor = other.pop(column) * -1
            for c, z in row.items():
                other[c] = factor * z + other.get(c, 0)
                if other[c] == 0:
                    del other[c]
    return pivots


def along_curve(equations: Equations, point: list[Number], split: Json, ring: Ring, radii: Sequence[Number]) -> Json:
    """The variables as series in the free ones, on which the regular equations vanish up to their values at `point`."""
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


# Boxes.


def corners(box: Json, read: Callable[[str], Number]) -> list[list[Number]]:
    return [[read(bound) for bound in box[part]] for part in ("re", "im")]


def holds(box: Json, z: Number, read: Callable[[str], Number]) -> bool:
    return all(lo <= part <= hi for (lo, hi), part in zip(corners(box, read), (z.real, z.imag), strict=True))


def lies_in_disc(box: Json, centre: Number, radius: Number, read: Callable[[str], Number]) -> bool:
    return all(abs(acb(*corner) - centre) < radius for corner in product(*corners(box, read)))


class Root:
    """One verified result. Making it proves the one solution of the augmented system in the witness's region."""

    def __init__(self, result: Json) -> None:
        self.result, self.witness, self.proved = result, result["witness"], result["proved"]
        self.count, self.factors = len(result["variables"]), self.witness["factors"]
        self.readers = [rational, lambda text: rational(float(text))][: 1 + result["inclusion"]["fits_doubles"]]
        self.names = result["variables"] + result["perturbed_system"]["parameters"]
        self.system = System(result["perturbed_system"]["equations"], self.names)
        self.lay_out()
        self.centre = [binary(text) for text in self.witness["centre"]]
        self.radii = [arb(2) ** exponent for exponent in self.witness["radii"]]
        require(len(self.centre) == len(self.unknowns) == len(self.rows), "the augmented system is not square")
        test = krawczyk(self.residual(self.system, self.centre), self.slopes, self.centre, self.radii)
        point = self.centre
        for _ in range(4):
            step = test.inverse * acb_mat([[z] for z in self.residual(self.system, point)])
            point = [(z - s).mid() for z, s in zip(point, step.entries(), strict=True)]
        require(self.is_in_region(point), "Newton's method leaves the region")
        errors = test.errors(self.residual(self.system, point))
        self.solution = [around(z, e) for z, e in zip(point, errors, strict=True)]
        self.is_real = self.system.is_real and all(z.imag == 0 for z in self.centre)
        if self.is_real:
            self.solution = [acb(z.real) for z in self.solution]

    def lay_out(self) -> None:
        """`unknowns` and `rows` are pairs of a component and a monomial."""
        orders = [factor["order"] for factor in self.factors]
        require(math.prod(orders) * self.count <= MOST_UNKNOWNS, "it is too large for the audit")
        self.ring = Ring(2, sum(orders) - len(orders), orders)
        exponents = product(*map(range, reversed(orders)))
        every = [tuple(j for j, k in enumerate(reversed(powers)) for _ in range(k)) for powers in exponents]

        depths = [sum(i in factor["columns"] for factor in self.factors) for i in range(self.count)]
        self.rows = [(i, m) for m in every for i in range(self.count)]
        # The B of factor j are as deep as a variable in the columns of factors 0 to j.
        owners = [j for j, f in enumerate(self.factors) for _ in range((f["order"] - 1) * len(f["columns"]))]
        depths += [] if self.result.get("parameters") else [j + 1 for j in owners]
        multipliers = [(i, m) for m in every[1:] for i, depth in enumerate(depths) if m[0] >= depth]
        constants: list[tuple[int, Monomial]] = [(i, ()) for i in range(len(self.names))]
        self.unknowns = constants[: self.count] + multipliers + constants[self.count :]

    def components(self, unknowns: Sequence[Number]) -> list[Number]:
        components = [Series(self.ring, {}) for _ in self.names]
        for j, factor in enumerate(self.factors):
            for column, entry in zip(factor["columns"], factor["direction"], strict=True):
                components[column].terms[(j,)] = rational(entry)
        for (component, monomial), value in zip(self.unknowns, unknowns, strict=True):
            components[component].terms[monomial] = value
        return components

    def residual(self, system: System, unknowns: Sequence[Number]) -> list[Number]:
        values = system(self.components(unknowns))
        return [coefficient(values[i], self.ring, m) for i, m in self.rows]

    def slopes(self, unknowns: list[Number]) -> list[list[Number]]:
        slopes = jacobian(self.system, self.components(unknowns))
        columns = [[Series(self.ring, {m: 1}) * row[j] for row in slopes] for j, m in self.unknowns]
        return [[column[i][m] for column in columns] for i, m in self.rows]

    def is_in_region(self, point: list[Number]) -> bool:
        return all(abs(z - c) < r for z, c, r in zip(point, self.centre, self.radii, strict=True))

    def field(self) -> tuple[Number, list[Number]]:
        """The number 1 and the unknowns in ℚ(θ), for a primitive element θ of the witness's tower. It is all a guess."""
        exact = self.witness.get("exact")
        if exact is None:
            require(all(z.imag == 0 for z in self.centre), "the witness has no exact root")
            exact = {"unknowns": [str(fmpq(m) * fmpq(2) ** e) for m, e in (z.real.man_exp() for z in self.centre)]}
        # The tower's basis, as the matrices of multiplication by each element.
        basis, generic, near = [flint.fmpq_mat([[1]])], flint.fmpq_mat([[0]]), acb(0)

        def element(text: str, basis: Sequence[Number]) -> Number:
            return sum((b * rational(q) for q, b in zip(text.split(), basis, strict=False)), basis[0] * 0)

        def blocks(count: int, block: Callable[[int, int], Number]) -> Number:
            grid = [[block(i, j).tolist() for j in range(count)] for i in range(count)]
            return flint.fmpq_mat([sum(parts, []) for row in grid for parts in zip(*row, strict=True)])

        for weight, generator in enumerate(exact.get("generators", []), 2):
            relation = [element(text, basis) for text in generator["relation"]]
            count, unit = len(relation), basis[0]
            shift = blocks(count, lambda i, j: relation[i] if j == count - 1 else unit * int(i == j + 1))  # noqa: B023
            generic, *widened = (blocks(count, lambda i, j: b * int(i == j)) for b in [generic, *basis])  # noqa: B023
            basis = [shift**k * b for k in range(count) for b in widened]
            generic, near = generic + shift * weight**3, near + binary(generator["near"]) * weight**3
        powers = [(generic**k).transpose().tolist()[0] for k in range(len(basis))]
        in_theta = [flint.fmpq_poly(row) for row in flint.fmpq_mat(powers).inv().tolist()]
        roots = [(p, z) for p, _ in generic.charpoly().factor()[1] for z, _ in p.complex_roots()]
        minimal, theta = min(roots, key=lambda root: size(root[1] - near))
        field = (minimal, theta, [element(text, in_theta) for text in exact.get("square_roots", [])])
        return Algebraic(1, field), [Algebraic(element(text, in_theta), field) for text in exact["unknowns"]]

    def exactly(self) -> tuple[System, list[Number]]:
        """Success guarantees that these numbers are the solution."""
        one, unknowns = self.field()
        system = System(self.result["perturbed_system"]["equations"], self.names, one)
        require(self.is_in_region([z.ball() for z in unknowns]), "the exact root is outside the region")
        require(all(z == 0 for z in self.residual(system, unknowns)), "the exact root does not solve the system")
        return system, unknowns

    def at_root(self, system: System, unknowns: list[Number]) -> tuple[Equations, list[Number]]:
        """The perturbed system with its b fixed, and x."""
        b = unknowns[len(unknowns) - len(self.names) + self.count :]
        return lambda x: system([*x, *b]), unknowns[: self.count]

    def confirm_boxes(self) -> None:
        inclusion, others = self.result["inclusion"], len(self.names) - self.count
        require([box["name"] for box in inclusion["x"] + inclusion["b"]] == self.names, "they have other names")
        absent = [None] * (len(self.unknowns) - self.count - others)
        boxes = inclusion["x"] + (inclusion.get("lambda") or absent) + inclusion["b"]

        def hold(solution: list[Number]) -> bool:
            pairs = list(zip(boxes, solution, strict=True))
            return all(holds(box, z, read) for box, z in pairs if box for read in self.readers)

        if not hold(self.solution):
            # A box may be a single point.
            self.solution = [z.ball() for z in self.exactly()[1]]
            require(hold(self.solution), "one does not hold the solution")
        for (box, centre, radius), read in product(zip(boxes, self.centre, self.radii, strict=True), self.readers):
            require(not box or lies_in_disc(box, centre, radius, read), "one leaves the region of uniqueness")

    def confirm_texts(self) -> None:
        result, perturbed = self.result, self.result["perturbed_system"]
        own = result.get("parameters", [])
        term = r" - ({})(\*(\w+|\([-+*.\w ]+\))(\^\d+)?)?".format("|".join(perturbed["parameters"][len(own) :]) or "$^")
        require(perturbed["parameters"][: len(own)] == own and len(set(self.names)) == len(self.names), "names clash")
        System(result["equations"], result["variables"] + own)
        for given, changed in zip(result["equations"], perturbed["equations"], strict=True):
            require(re.fullmatch(f"{re.escape(given)}({term})*", changed), "b = 0 does not give the system back")
        for box in result["inclusion"]["b"] if self.proved["unperturbed"] is not True else ():
            reach = max(a * a + b * b for a, b in product(*corners(box, rational)))
            require(reach <= rational(perturbed["bound"]) ** 2, "b is larger than its bound")
        trace = [len(f["columns"]) for f in self.factors for _ in range(f["order"] - 1)] + [0]
        require(result["corank_trace"] == trace == [step["corank"] for step in result["steps"]], "the trace is another")
        require(result["status"] == ("singular" if self.factors else "regular"), "the status is another")
        require(result["statement"] == statement(result), "the statement says something else")
        if printed := result.get("augmented_system"):
            point = [z * (1 + arb(k).sin() / 4096) + arb(k).cos() / 4096 for k, z in enumerate(self.centre)]
            names, values = list(printed["variables"]), list(point)
            for definition in printed["definitions"]:
                values += System([definition["value"]], names)(values)
                names.append(definition["name"])
            pairs = zip(System(printed["equations"], names)(values), self.residual(self.system, point), strict=True)
            require(all(0 in acb(a - b) and acb(a - b).is_finite() for a, b in pairs), "the augmented system is another")
        if basis := result.get("dual_basis"):
            require(self.is_breadth_one() and len(basis["curve"]) == self.factors[0]["order"], "there is no such curve")
            for k, boxes in enumerate(basis["curve"]):
                pairs = zip(boxes, self.components(self.solution)[: self.count], strict=True)
                require(all(holds(box, acb(x[(0,) * k]), rational) for box, x in pairs), "the dual basis is another")

    def is_breadth_one(self) -> bool:
        return len(self.factors) == 1 and len(self.factors[0]["columns"]) == 1

    def confirm_unperturbed(self) -> None:
        claim, others = self.proved["unperturbed"], len(self.names) - self.count
        require(claim is None or not self.result.get("parameters"), "it has no meaning with parameters")
        b = self.solution[len(self.solution) - others :]
        if claim is False:
            require(any(0 not in z for z in b), "no box of b misses 0")
        elif claim and not all(z == 0 for z in b):
            require(all(z == 0 for z in self.exactly()[1][-others:]), "the exact b is not 0")

    def confirm_real(self) -> None:
        if self.proved["real"] is False:
            require(any(0 not in z.imag for z in self.solution[: self.count]), "no imaginary part misses 0")
        elif self.proved["real"] and not self.is_real and not all(z.imag == 0 for z in self.solution[: self.count]):
            require(all(z.value.degree() < 1 for z in self.exactly()[1][: self.count]), "the root is not rational")

    def local_nullity(self, equations: Equations, x: list[Number], order: int) -> int:
        ring, split, one = Ring(2, order), self.factors[0], x[0] * 0 + 1
        values = equations(along_curve(equations, x, split, ring, [one] * self.count))
        left = [Series(ring, {(): one}) * values[row] for row in split["rows"]]
        return nullity(left, len(left), [range(order)] * len(left), range(order + 1))

    def confirm_multiplicity(self) -> None:
        """And isolation. `low` and `high` are proved bounds, and `high` is None where the root may not be isolated."""
        isolated, least, most = self.proved["isolated"], *(self.proved["multiplicity"][end] for end in ("min", "max"))
        low, high = (2, None) if self.factors else (1, 1)
        for before, factor in zip([None, *self.factors], self.factors, strict=False):
            nested = not before or all(set(factor[key]) <= set(before[key]) for key in ("rows", "columns"))
            require(nested and factor["order"] > 1 and any(factor["direction"]), "the factors are malformed")
        equations, x = self.at_root(self.system, self.solution)
        if self.is_breadth_one():
            low = high = self.factors[0]["order"]
        elif order := self.witness.get("isolated_at_order"):
            high = self.local_nullity(equations, x, order)
            require(high <= order, "the Macaulay matrix has too high a nullity")
        elif self.witness.get("isolated_at_infinity") and self.system.is_polynomial and (most != least or low >= least):
            degrees, forms = zip(*top_forms(equations, self.count), strict=True)
            top = sum(degrees) - self.count + 1
            shifts = [range(top - degree, top - degree + 1) for degree in degrees]
            require(all(degrees) and not nullity(list(forms), self.count, shifts, range(top, top + 1)), "the top forms")
            high = math.prod(degrees)
        order, bezout = 0, math.inf
        if isolated is False and self.system.is_polynomial:
            bezout = math.prod(degree for degree, _ in top_forms(equations, self.count))
            equations, x = self.at_root(*self.exactly())
            line = Series(Ring(2, sys.maxsize), {(0,): 1})
            for axis in range(self.count):
                values = map(line.lift, equations([line + z if i == axis else z for i, z in enumerate(x)]))
                if all(z == 0 for value in values for z in value.terms.values()):
                    low, bezout = least, -1
        last = 1
        while low < least or (low <= bezout if isolated is False else (isolated or most) and (high or math.inf) > (most or sys.maxsize)):
            require(low != high, f"the multiplicity is {low}")
            equations, x = self.at_root(*self.exactly()) if order == 0 else (equations, x)
            order += 1 + order // (2 if isolated is False else 8)
            found = self.local_nullity(equations, x, order)
            low, high, last = max(low, found), found if found == last else high, found
        require(isolated is not False or high is None and most is None, "the root is isolated")

    def confirm_cluster(self) -> None:
        cluster, result = self.result["cluster"], self.result
        require(not result.get("parameters"), "it has no meaning with parameters")
        texts, is_certain = cluster.get("equations") or result["equations"], not is_uncertain(cluster)
        written = [re.sub(r" ± [^()]*(\([^()]*\))?[^()]*(?=\))", "", text) for text in texts]
        require(written == result["equations"], "its equations with errors are not the system's")
        system = System(texts, result["variables"], uncertainty=cluster.get("uncertainty") or "0")
        if "inner" in self.witness:
            region = Region(system, self.witness["inner"])
            at_least, place = region.at_least(), list(map(around, region.centre, region.reach))
        else:
            require(is_certain and self.proved["unperturbed"] and self.proved["isolated"], "it has no lower bound")
            at_least, place = self.proved["multiplicity"]["min"], self.solution[: self.count]
        if "outer" in self.witness:
            region = Region(system, self.witness["outer"])
            at_most, centre, radii = region.at_most(), region.centre, region.radii
        else:
            require(is_certain and not self.factors, "it has no upper bound")
            at_most, centre, radii = 1, self.centre, self.radii
        require(at_least == cluster["count"] == at_most, f"its bounds are {at_least} and {at_most}")
        sides = list(zip(result["variables"], cluster["inner"], cluster["outer"], place, centre, radii, strict=True))
        for (name, inner, outer, z, c, r), read in product(sides, self.readers):
            nested = all(a[0] >= b[0] and a[1] <= b[1] for a, b in zip(corners(inner, read), corners(outer, read), strict=True))
            require(inner["name"] == name == outer["name"], "its boxes have other names")
            require(holds(inner, z, read) and nested and lies_in_disc(outer, c, r, read), "its boxes do not fit the regions")


class Region:
    """Making it proves that the roots in a polydisc are within `reach`, and are the zeros of functions in `models`."""

    def __init__(self, system: System, region: Json) -> None:
        flint.ctx.prec = max(flint.ctx.prec, 2 * region["bits"])
        self.region, self.power, self.free = region, region["power"], len(region["columns"])
        self.centre, self.radii = [binary(z) for z in region["centre"]], [binary(r).real for r in region["radii"]]
        require(len(self.centre) == len(system.trees) and all(r > 0 for r in self.radii), "a region is malformed")
        require(len(self.centre) <= MOST_UNKNOWNS, "it is too large for the audit")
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

    def reduced(self, system: System, values: list[Series], rows: list[int], columns: list[int]) -> Iterator[list[Series]]:
        """Taylor models of the equations that are left, from ever tighter Jacobians. Each sets `reach`."""
        along, left = list(self.reach), [values[i] for i in self.region["rows"]]
        for inputs in polydiscs(self.centre, self.radii) if rows else ():
            slopes = jacobian(system, inputs)
            test = Contraction([[slopes[i][j] for j in columns] for i in rows], [self.radii[j] for j in columns])
            errors = dict(zip(columns, test.errors([values[i] for i in rows]), strict=True)) if test.ratio is not None else {}
            if errors and all(along[j] + e <= self.radii[j] for j, e in errors.items()):
                self.reach = [reach + errors.get(j, 0) for j, reach in enumerate(along)]
                tails = (sum(size(slopes[i][j]) * e for j, e in errors.items()) for i in self.region["rows"])
                yield [f + Series(self.ring, {}, tail) for f, tail in zip(left, tails, strict=True)]
        yield from [] if rows else [left]

    def first(self, count: Callable[[list[Series]], int | None]) -> int:
        """With one free variable or none, the count is exact."""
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
        require(len(multiples) <= MOST_COLUMNS, "it is too large for the audit")
        rows = [m for m in monomials(self.free, range(self.ring.order + 1)) if m not in kept]
        matrix = acb_mat([[middle(f[m]) for f in multiples] for m in rows])
        normal = matrix.conjugate().transpose() * matrix
        for k, f in enumerate(multiples):
            normal[k, k] += (sum((acb(z).rad() for z in f.terms.values()), f.tail) + arb("1e-14")) ** 2
        sides = matrix.conjugate().transpose() * acb_mat([[int(m == target) for target in targets] for m in rows])
        solutions = normal.mid().solve(sides.mid(), algorithm="approx").mid()
        left = acb_mat([[acb(f[m]) for f in multiples] for m in rows]) * solutions
        tails = Contraction.times(solutions.transpose(), [f.tail for f in multiples])
        defects = (sum(size(left[i, k] - int(m == target)) for i, m in enumerate(rows)) for k, target in enumerate(targets))
        return all(defect + tail < 1 for defect, tail in zip(defects, tails, strict=True))

    def at_most(self) -> int:
        def count(models: list[Series]) -> int | None:
            lower, highest = (monomials(self.free, degrees) for degrees in (range(self.power), range(self.power, self.power + 1)))
            kept = [lower[index] for index in sorted(set(self.region.get("kept", [])))]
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
                values = (sum(reduce(operator.mul, (v[i] for i in m), middle(z)) for m, z in f.terms.items()) for f in models)
                return list(map(minus, values, shifts))

            zeros, radius = [], arb(2) ** -80
            for v in ([acb(*z) for z in zero] for zero in self.region["zeros"]):
                for _ in range(8):
                    step = acb_mat(jacobian(shifted, v)).solve(acb_mat([[z] for z in shifted(v)]), algorithm="approx")
                    v = [(z - s).mid() for z, s in zip(v, step.entries(), strict=True)]
                krawczyk(shifted(v), lambda inputs: jacobian(shifted, inputs), v, [radius] * self.free)
                apart = all(any(abs(a - b) > 2 * radius for a, b in zip(v, other, strict=True)) for other in zeros)
                zeros += [v] * (apart and all(abs(z) + radius < 1 for z in v))
            return len(zeros)

        return self.first(count)


# Words and totals.


def is_uncertain(cluster: Json) -> bool:
    return bool(cluster.get("uncertainty") or cluster.get("equations"))


def statement(result: Json) -> str:
    proved, cluster, own = result["proved"], result.get("cluster"), result.get("parameters")
    real, isolated, least, most = proved["real"], proved["isolated"], *map(proved["multiplicity"].get, ("min", "max"))
    nature = {True: "simple and real", False: "simple and not real", None: "simple"}[real]
    count, subject, caveat = "", "The given system", "nothing is claimed of the given system"
    if cluster:
        is_simple = cluster["count"] == 1 and cluster["inner"] == result["inclusion"]["x"]
        if result["status"] == "regular" and is_simple and not is_uncertain(cluster):
            return f"{subject} has exactly one root in the box of x, and no other in the outer box. That root is {nature}."
        roots = "one root" if cluster["count"] == 1 else f"{cluster['count']} roots, counted with multiplicity,"
        whose = "Every system within the stated errors" if is_uncertain(cluster) else subject
        count = f"{whose} has exactly {roots} in the inner box, and no other in the outer box. "
        subject = "The system as written" if is_uncertain(cluster) else "It"
        caveat = "that singular root is not claimed of the given system"
    if result["status"] == "regular":
        return f"{count}{subject} has exactly one root in the box of x, and that root is {nature}."
    root = ("an isolated" if isolated else "a") + {True: " real", False: " non-real", None: ""}[real] + " singular root"
    if most or isolated:
        root += " of multiplicity " + (f"{least}" if most == least else f"between {least} and {most}" if most else f"at least {least}")
    doubts = {True: "", False: "; that root is not isolated", None: "; whether that root is isolated is not decided"}
    root += " in the box of x" + doubts[isolated]
    if own:
        values, boxes = ("values", "their boxes") if own[1:] else ("value", "its box")
        return f"For some {values} of {', '.join(own)} in {boxes}, the given system has {root}."
    if proved["unperturbed"]:
        return f"{count}{subject} has {root}."
    why = "Whether b is zero is not decided" if proved["unperturbed"] is None else "These b are not all zero"
    bound = result["perturbed_system"]["bound"]
    return f"{count}For some parameters b of size at most {bound}, the perturbed system has {root}. {why}, so {caveat}."


def place(boxes: Json) -> list[Json]:
    """The sides as doubles and, if some bound is long, exactly too."""
    is_long = any(len(bound) > 24 for box in boxes for bound in box["re"] + box["im"])
    return [[side for box in boxes for side in corners(box, read)] for read in (float, rational)[: 1 + is_long]]


def meet(one: list[Json], other: list[Json]) -> bool:
    return all(a[0] <= b[1] and b[0] <= a[1] for sides in zip(one, other, strict=False) for a, b in zip(*sides, strict=True))


def confirm_totals(batch: Json) -> None:
    results, holdings, earlier = batch["results"], [], list[Json]()
    own = {"points": len(results), "nearby_only": 0, "not_proved_isolated": 0}
    own |= {status: sum(r["status"] == status for r in results) for status in ("singular", "regular", "not_verified")}
    for index, result in enumerate(results):
        require(all(result.get(key) == results[0].get(key) for key in ("variables", "equations")), "the systems differ")
        proved, cluster, first = result.get("proved"), result.get("cluster"), None
        if proved:
            x, isolated = place(result["inclusion"]["x"]), proved["multiplicity"]["min"] if proved["isolated"] else 0
            first = next((number for number, other in earlier if meet(x, other)), None)
            earlier.append((index, x))
            holdings += [(False, not proved["real"], isolated, x)] * bool(proved["unperturbed"])
            holdings += [(True, True, cluster["count"], place(cluster["inner"]))] if cluster else []
            own["nearby_only"] += not (proved["unperturbed"] or cluster or result.get("parameters"))
            own["not_proved_isolated"] += not (proved["isolated"] or cluster)
        require(result["overlaps"] == first, f"`overlaps` of result {index} is another")

    def apart(listed: list[Json]) -> list[Json]:
        kept: list[Json] = []
        for holding in listed:
            kept += [] if any(meet(holding[3], other[3]) for other in kept) else [holding]
        return kept

    holdings.sort(key=lambda holding: holding[:3])
    real = apart([holding for holding in holdings if not holding[1]])
    own |= {"distinct": len(apart(holdings)), "real": len(real)}
    own["positive"] = sum(all(side[0] > 0 for side in holding[3][0][::2]) for holding in real)
    total = own["with_multiplicity"] = sum(holding[2] for holding in apart(sorted(holdings, key=lambda h: -h[2])))
    summary, paths = dict(batch["summary"]), batch.get("paths")
    complete = summary.pop("complete")
    require(summary == own and complete in (True, None), "the summary is not what the results give")
    if complete:
        require(total, "there is no root")
        system = System(results[0]["equations"], results[0]["variables"])
        degrees = (degree for degree, _ in top_forms(system, len(system.trees)))
        require(system.is_polynomial and total == math.prod(degrees), "the roots do not reach Bézout's number")
    require(not paths or paths["total"] - paths["at_infinity"] - paths["unresolved"] == total, "the paths do not add up")
    roots = f"{own['distinct']} distinct root{'s' * (own['distinct'] != 1)} ({own['real']} proved real, {own['positive']} proved positive)"
    counted = f"{total} isolated root{'s' * (total != 1)}, counted with multiplicity"
    sentences = [
        paths and "Paths: {total} ({at_infinity} seemed to go to infinity, {unresolved} unresolved).".format(**paths),
        "Points: {points} ({singular} singular, {regular} regular, {not_verified} not verified).".format(**own),
        complete and f"The given system has exactly {counted}, and no other: at least {roots}.",
        not complete and f"The given system has at least {roots}, and at least {counted}. It may have others.",
        own["nearby_only"] and f"Results that speak only of a nearby system: {own['nearby_only']}.",
        own["not_proved_isolated"] and f"Results that are not proved isolated: {own['not_proved_isolated']}.",
    ]
    require(batch["statement"] == " ".join(str(s) for s in sentences if s), "the statement says something else")


def attempt(claim: str, confirm: Callable[[], object]) -> list[str]:
    try:
        confirm()
    except Unconfirmed as failure:
        return [f"{claim}: {failure}"]
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        return [f"{claim}: the evidence is malformed ({type(error).__name__}: {error})"]
    return []


def audit_result(result: Json, in_a_batch: bool) -> list[str]:
    plain = {"format", "status", "statement", "method", "variables", "parameters", "equations", "corank_trace", "steps"}
    plain |= {"overlaps"} if in_a_batch else {"warnings"}
    claims = {"cluster", "proved", "perturbed_system", "augmented_system", "inclusion", "dual_basis", "witness"}
    if result.get("status") == "not_verified":
        is_silent = set(result) <= plain | {"reason"} and result["statement"] == "Nothing was proved."
        return [] if in_a_batch and is_silent else ["status: it is not verified"]
    if result.get("format") != 2 or not set(result) <= plain | claims:
        return ["format: the audit knows only the fields of format 2"]
    made: list[Root] = []
    flint.ctx.prec = 2 * result["witness"]["residual_bits"] + 200
    if failures := attempt("every claim", lambda: made.append(Root(result))):
        return failures
    names = ["boxes", "texts", "unperturbed", "real", "multiplicity"] + ["cluster"] * ("cluster" in result)
    return [failure for name in names for failure in attempt(name, getattr(made[0], f"confirm_{name}"))]


def audit(stored: Json) -> list[str]:
    """Each claim that could not be confirmed, with the cause."""
    if "results" not in stored:
        return audit_result(stored, False)
    if not set(stored) <= {"results", "summary", "statement", "paths", "warnings"}:
        return ["format: the batch has a field that format 2 does not"]
    failures = [f"result {i}: {why}" for i, result in enumerate(stored["results"]) for why in audit_result(result, True)]
    return failures + attempt("totals", lambda: confirm_totals(stored))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", type=Path, help="a result or a batch")
    sys.set_int_max_str_digits(0)
    path, failures = parser.parse_args().file, list[str]()
    try:
        failures += attempt("the file", lambda: failures.extend(audit(json.loads(path.read_bytes()))))
    except OSError as error:
        parser.error(str(error))
    print("\n".join(f"not confirmed: {failure}" for failure in failures) or "Every claim is confirmed.")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
