"""That one equation has no root in a box. Plain intervals fail far out, beside poles and at multiple roots."""

from collections import defaultdict
from functools import cached_property, reduce

from arithmetic import Tree
from grammar import parts_of
from intervals import ALL, INF, ZERO, Box, Evaluation, Interval, add, derivative, hull, invert, multiply, negate, raised
from special import is_special

# Derivatives are looked at up to this order, and no more terms than this are multiplied out.
DEEPEST, MOST_TERMS = 6, 60
ODD = ("sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "erf")
# A product of powers, each of a variable or of any other expression; and a sum of their multiples.
Powers = frozenset[tuple[Tree, int]]
Terms = dict[Powers, Interval]


def times(a: Powers, b: Powers, exponent: int = 1) -> Powers:
    """a · b^exponent."""
    powers = defaultdict(int, a)
    for base, power in b:
        powers[base] += power * exponent
    return frozenset((base, power) for base, power in powers.items() if power)


def gathered(terms: list[tuple[Powers, Interval]]) -> Terms:
    total: Terms = {}
    for powers, factor in terms:
        total[powers] = add(total[powers], factor) if powers in total else factor
    return total


def with_zeros_as_factors(tree: Tree) -> Tree:
    """f(u) as u times a chord of f, for each odd function f."""
    if isinstance(tree, int | str) or tree[0] == "value":
        return tree
    own = (tree[0], *map(with_zeros_as_factors, tree[1:]))
    return ("product", own[1], ("chord", tree[1], tree[0])) if tree[0] in ODD else own


def multiplied_out(tree: Tree) -> Terms:
    """A base with a negative power is not zero wherever the tree is defined."""
    itself: Terms = {frozenset([(tree, 1)]): (1.0, 1.0)}
    if isinstance(tree, int) or tree[0] not in ("value", "sum", "product", "minus", "power", "inverse"):
        return itself
    if tree[0] == "value":
        return {frozenset(): tree[1]}
    if tree[0] == "inverse":
        ((powers, factor), *more) = multiplied_out(tree[1]).items()
        if more or len(inverse := invert(factor)) != 1 or factor[0] <= 0 <= factor[1]:
            return {frozenset([(tree[1], -1)]): (1.0, 1.0)}
        return {times(frozenset(), powers, -1): inverse[0]}
    parts = [multiplied_out(tree[1])] * int(tree[2]) if tree[0] == "power" else list(map(multiplied_out, tree[1:]))
    if tree[0] == "minus":
        return {powers: negate(factor) for powers, factor in parts[0].items()}
    if tree[0] == "sum":
        return gathered([term for part in parts for term in part.items()])
    product: Terms = {frozenset(): (1.0, 1.0)}
    for part in parts:
        product = gathered([(times(a, b), multiply(x, y)) for a, x in product.items() for b, y in part.items()])
        if len(product) > MOST_TERMS:
            return itself
    return product


class Equation:
    def __init__(self, tree: Tree, size: int) -> None:
        self.tree, self.size = tree, size

    @cached_property
    def slopes(self) -> list["Equation"]:
        return [Equation(derivative(self.tree, variable), self.size) for variable in range(self.size)]

    @cached_property
    def deepest(self) -> int:
        """The derivatives of a special function are costly, and grow fast."""
        kinds = (part[0] for part in parts_of(self.tree))
        return 1 if any(isinstance(kind, str) and is_special(kind) for kind in kinds) else DEEPEST

    @cached_property
    def terms(self) -> Terms:
        return {powers: factor for powers, factor in multiplied_out(self.tree).items() if factor != (0, 0)}

    @cached_property
    def factored(self) -> "Equation":
        return Equation(with_zeros_as_factors(self.tree), self.size)

    def has_a_dominant_term(self, on: Evaluation, nonzero: set[Tree]) -> bool:
        """True guarantees no root at which the bases in `nonzero` are not 0: divided by one term, it misses 0."""
        bases = {base for powers in self.terms for base, _ in powers}
        if not all(map(on, bases)):
            return True
        values = {base: hull(on(base)) for base in bases}
        nonzero = nonzero | {base for powers in self.terms for base, power in powers if power < 0}
        nonzero |= {
            base
            for base, (lo, hi) in values.items()
            if lo > 0 or hi < 0 or not isinstance(base, int) and base[0] == "exp"
        }

        def value(powers: Powers, factor: Interval) -> Interval:
            for base, power in powers:
                own = values[base] if power > 0 else hull(invert(values[base]) or [ALL])
                factor = multiply(factor, raised(own, abs(power)))
            return factor

        for term in self.terms if len(self.terms) <= MOST_TERMS else ():
            divisor = frozenset((base, power) for base, power in term if base in nonzero)
            lo, hi = reduce(add, (value(times(powers, divisor, -1), factor) for powers, factor in self.terms.items()))
            if lo > 0 or hi < 0:
                return True
        return False

    def bounds(self, box: Box, variable: int, depth: int = DEEPEST) -> Interval:
        """Of its values. Where its slope along `variable` keeps one sign, they lie between those on two faces."""
        on = Evaluation(box)
        lo, hi = hull(on(self.tree) or [ALL])
        if lo > 0 or hi < 0 or depth == 0 or not on.is_total or self.tree is ZERO:
            return lo, hi
        least, most = self.slopes[variable].bounds(box, variable, min(depth, self.deepest) - 1)
        if least < 0 < most:
            return lo, hi

        def on_a_face(end: float) -> Interval:
            face = [(end, end) if axis == variable else side for axis, side in enumerate(box)]
            return hull(Evaluation(face)(self.tree) or [ALL]) if abs(end) < INF else ALL

        low, high = box[variable] if least >= 0 else box[variable][::-1]
        return max(lo, on_a_face(low)[0]), min(hi, on_a_face(high)[1])
