"""Equations multiplied out, exactly. Whatever is not rational is an *atom*: one more variable."""

import math
from collections.abc import Iterator
from functools import reduce
from typing import Any

import flint
from arithmetic import Number, Tree, rational
from budget import Clock, require, require_small
from grammar import MINUS_ONE, has_variables, parse_all, parts_of

MOST_TERMS = 200_000
UNIT = ("sqrt", MINUS_ONE)
# A numerator and a denominator.
Quotient = tuple[Number, Number]


class Expansion:
    """With `divides`, quotients are brought over one denominator, and are no atoms. With `is_uncertain`, each rounded
    number is an atom. The generators are the variables, then √−1, and then the atoms."""

    def __init__(self, texts: list[str], names: list[str], divides: bool, is_uncertain: bool = False) -> None:
        self.size, self.divides, self.is_uncertain = len(names), divides, is_uncertain
        trees = parse_all(texts, names)
        self.atoms: dict[Tree, Number] = {atom: None for tree in trees for atom in self.atoms_in(tree)}
        self.context: Any = flint.fmpq_mpoly_ctx.get(("g", self.size + 1 + len(self.atoms)), "degrevlex")
        self.generators = self.context.gens()
        self.atoms = dict(zip(self.atoms, self.generators[self.size + 1 :], strict=True))
        self.divisors: list[Number] = []
        self.numerators = [self.quotient(tree)[0] % (self.generators[self.size] ** 2 + 1) for tree in trees]

    def key(self, tree: Tree) -> Tree:
        """Two numbers with errors vary apart, however alike they are written."""
        is_inexact = not isinstance(tree, int) and any(
            part[0] == "within" or self.is_uncertain and part[0] == "number" and part[2] for part in parts_of(tree)
        )
        return (tree, id(tree) if is_inexact else 0)

    def is_atom(self, tree: Tree) -> bool:
        if isinstance(tree, int) or tree == UNIT or tree[0] in ("sum", "product", "minus", "power"):
            return False
        if tree[0] == "number":
            return self.is_uncertain and bool(tree[2])
        is_rational = all(
            part[0] in ("number", "sum", "product", "minus", "power", "inverse") for part in parts_of(tree)
        )
        return tree[0] != "inverse" or not (
            self.divides or is_rational and not has_variables(tree) and not self.key(tree)[1]
        )

    def atoms_in(self, tree: Tree) -> Iterator[Tree]:
        if self.is_atom(tree):
            yield self.key(tree)
        elif not isinstance(tree, int) and tree != UNIT and tree[0] != "number":
            yield from (atom for part in tree[1:] if not isinstance(part, str) for atom in self.atoms_in(part))

    def lowest(self, top: Number, bottom: Number) -> Quotient:
        Clock.look()
        require_small(len(top) + len(bottom) <= MOST_TERMS)
        common = bottom if bottom.is_constant() else top.gcd(bottom)
        return top / common, bottom / common

    def quotient(self, tree: Tree) -> Quotient:
        one = self.context.constant(1)
        if isinstance(tree, int) or tree == UNIT:
            return self.generators[self.size if tree == UNIT else tree], one
        if self.is_atom(tree):
            return self.atoms[self.key(tree)], one
        if tree[0] == "number":
            return one * rational(tree[1]), one
        parts = [self.quotient(part) for part in tree[1:] if not isinstance(part, str)]
        if tree[0] == "sum":
            return reduce(lambda a, b: self.lowest(a[0] * b[1] + b[0] * a[1], a[1] * b[1]), parts)
        if tree[0] == "product":
            return reduce(lambda a, b: self.lowest(a[0] * b[0], a[1] * b[1]), parts)
        top, bottom = parts[0]
        if tree[0] == "power":
            require_small(math.comb(max(len(top), len(bottom)) + int(tree[2]) - 1, int(tree[2])) <= 50 * MOST_TERMS)
            return top ** int(tree[2]), bottom ** int(tree[2])
        if tree[0] == "minus":
            return -top, bottom
        require(top != 0, "a divisor is zero")
        self.divisors += [] if top.is_constant() else [top]
        return self.lowest(bottom, top)

    def cancel_divisors(self) -> None:
        """No divisor vanishes at a root, so a numerator has the same roots without their factors."""
        for row, top in enumerate(self.numerators):
            for divisor in self.divisors:
                while top != 0 and not (common := top.gcd(divisor)).is_constant():
                    Clock.look()
                    top = top / common
            self.numerators[row] = top

    def supports(self) -> list[set[tuple[int, ...]]]:
        """The exponents of each numerator, and perhaps a few whose coefficient is 0."""
        require(not any(has_variables(tree) for tree, _ in self.atoms), "the system is not rational")
        return [{tuple(map(int, powers[: self.size])) for powers in top.monoms()} for top in self.numerators]

    def rank(self, rows: list[int]) -> int:
        """Of these numerators, over the rationals with √−1."""
        unit = self.generators[self.size]
        vectors = [(self.numerators[row] * factor % (unit**2 + 1)).to_dict() for row in rows for factor in (1, unit)]
        columns = list(set().union(*vectors))
        require_small(len(columns) * len(vectors) <= 10 * MOST_TERMS)
        entries = [vector.get(column, 0) for vector in vectors for column in columns]
        return int(flint.fmpq_mat(len(vectors), len(columns), entries).rank()) // 2
