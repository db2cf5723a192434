"""That a system has no root beyond some isolated ones. VISS lifts supports and eliminates in matrices; here the mixed
volume comes from support functions, and the number of roots from a Gröbner basis."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations, islice

import flint
from arithmetic import Number
from budget import Clock, Unconfirmed, require, require_small
from expansion import Expansion

Vector = tuple[int, ...]
Support = frozenset[Vector]
# Of a system with more equations than variables, so many square parts are tried.
MOST_SUBSETS = 200
# A Gröbner basis is given up at so many polynomials, terms in one, and bits in a coefficient.
BASIS_LIMITS = (150, 600, 8000)


def dot(a: Vector, b: Vector) -> int:
    return sum(map(int.__mul__, a, b))


def primitive(vector: Vector) -> Vector:
    divisor = math.gcd(*vector) * (1 if vector > (0,) * len(vector) else -1)
    return tuple(entry // divisor for entry in vector)


def orthogonal(basis: list[Vector], edge: Vector) -> list[Vector] | None:
    """A basis of the part of a space that is normal to `edge`, unless that is all of it."""
    products = [dot(vector, edge) for vector in basis]
    pivot = next((index for index, value in enumerate(products) if value), None)
    if pivot is None:
        return None
    others = (pair for index, pair in enumerate(zip(basis, products, strict=True)) if index != pivot)
    return [
        primitive(tuple(a * products[pivot] - b * value for a, b in zip(v, basis[pivot], strict=True)))
        for v, value in others
    ]


def normals(edges: list[set[Vector]], basis: list[Vector]) -> Iterator[Vector]:
    """Up to sign, each direction that is normal to independent edges, one of each support."""
    Clock.look()
    if not edges:
        yield basis[0]
        return
    spaces = {tuple(space) for edge in edges[0] if (space := orthogonal(basis, edge))}
    yield from (normal for space in spaces for normal in normals(edges[1:], list(space)))


def face(support: Support, normal: Vector, axis: int) -> Support:
    """Where `normal` is largest, without one coordinate."""
    height = max(dot(normal, point) for point in support)
    return frozenset(point[:axis] + point[axis + 1 :] for point in support if dot(normal, point) == height)


@cache
def mixed_volume(supports: tuple[Support, ...]) -> int:
    """The sum, over primitive normals v, of the first support's height along v times the mixed volume of the others'
    faces there. Leaving out a coordinate k multiplies that by |v_k|."""
    if not supports:
        return 1
    *others, first = sorted(supports, key=len)
    edges = [{primitive(tuple(map(int.__sub__, a, b))) for a, b in combinations(support, 2)} for support in others]
    axes = [tuple(int(i == j) for j in range(len(supports))) for i in range(len(supports))]
    total = 0
    for direction in set(normals(edges, axes)):
        axis = next(index for index, entry in enumerate(direction) if entry)
        for normal in (direction, tuple(-entry for entry in direction)):
            Clock.look()
            if all(len(face(support, normal, axis)) > 1 for support in others):
                volume = mixed_volume(tuple(face(support, normal, axis) for support in others))
                total += max(dot(normal, point) for point in first) * volume // abs(normal[axis])
    return total


def roots_at_most(expansion: Expansion) -> int:
    """The monomials that no leading term divides. √−1 is a variable, and so is the inverse of the divisors."""
    require(not expansion.atoms, "a coefficient is not rational")
    size, unit = expansion.size + 2, expansion.generators[expansion.size]
    context = flint.fmpz_mpoly_ctx.get(("g", size), "degrevlex")
    is_real = not any(p.degrees()[-1] > 0 for p in [*expansion.numerators, *expansion.divisors])

    def whole(polynomial: flint.fmpq_mpoly) -> flint.fmpz_mpoly:
        scale = math.lcm(*(int(c.q) for c in polynomial.coeffs()))
        return context.from_dict({(*powers, 0): (c * scale).p for powers, c in polynomial.to_dict().items()})

    equations = [whole(p) for p in [*expansion.numerators, unit if is_real else unit**2 + 1] if p != 0]
    equations.append(math.prod(map(whole, expansion.divisors), start=context.gen(size - 1)) - 1)
    ideal: Number = flint.fmpz_mpoly_vec(equations, context)
    basis, is_whole = ideal.buchberger_naive(limits=BASIS_LIMITS)
    leading = [p.monoms()[0] for p in basis if p != 0]
    if not all(any(sum(m) == m[k] for m in leading) for k in range(size)):
        require_small(is_whole)
        raise Unconfirmed("the roots are not finitely many")
    count, layer = 0, {(0,) * size}
    while layer := {m for m in layer if not any(all(a <= b for a, b in zip(lead, m, strict=True)) for lead in leading)}:
        Clock.look()
        count += len(layer)
        layer = {(*m[:k], m[k] + 1, *m[k + 1 :]) for m in layer for k in range(size)}
    return count if is_real else count // 2


def reaches_a_bound(expansion: Expansion, argument: str, found: int) -> bool:
    """A root that is isolated in the system need not be so in some of its equations, unless the others follow."""
    size, rows = expansion.size, list(range(len(expansion.numerators)))
    supports = [frozenset({*support, (0,) * size}) for support in expansion.supports()]
    rank = expansion.rank(rows) if len(rows) > size else None
    for chosen in islice(combinations(rows, size), MOST_SUBSETS):
        part = tuple(supports[row] for row in chosen)
        bezout = math.prod(max(map(sum, support)) for support in part)
        if bezout < found or rank is not None and expansion.rank(list(chosen)) < rank:
            continue
        if bezout == found or argument == "mixed_volume" and mixed_volume(part) == found:
            return True
    return False


def is_complete(argument: str, texts: list[str], names: list[str], found: int, is_uncertain: bool = False) -> bool:
    """True guarantees that `found` isolated roots, with multiplicity, are all."""
    expansion = Expansion(texts, names, True, is_uncertain)
    if argument == "elimination":
        return roots_at_most(expansion) <= found
    require(argument in ("bezout", "mixed_volume"), "the argument is not known")
    if found == 0 or reaches_a_bound(expansion, argument, found):
        return found > 0
    expansion.cancel_divisors()
    return bool(expansion.divisors) and reaches_a_bound(expansion, argument, found)
