"""The canonical grammar. A tree is a name's index, or a tuple that starts with its kind."""

import operator
import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import reduce

from arithmetic import ARCS, FUNCTIONS, Number, Tree, acb, apply, arb, power, rational, sign, size
from budget import require, require_small
from special import PLAIN, WITH_AN_ORDER

# Most of the audit walks a tree with its named parts written out, which it does up to this many tokens.
MOST_WRITTEN_OUT = 200_000
# A number is its text, and whether a relative error applies to it.
MINUS_ONE = ("minus", ("number", "1", ""))
HALF = ("inverse", ("number", "2", ""))
# Each with the letters of its arguments.
COMPOSED = {
    "normcdf": ("u", "erfc(-u/sqrt(2))/2"),
    "norminv": ("u", "-sqrt(2)*erfcinv(2*u)"),
    "beta": ("ab", "gamma(a)*gamma(b)/gamma(a + b)"),
    "sign": ("u", "ifelse(u > 0, 1, ifelse(u < 0, -1, 0))"),
    "atan2": ("yx", "2*atan(y/(sqrt(x^2 + y^2) + x))"),
}


class RealPower(tuple[Tree, ...]):
    """`a^b`, as the tree of exp(b·log a). Over the reals it has more values than that: see `intervals.real_power`."""


class Angle(tuple[Tree, ...]):
    """`atan2(y, x)`, as the tree of 2 atan(y / (√(x² + y²) + x)). Over the reals it has a value on its cut too."""

    @property
    def sides(self) -> tuple[Tree, Tree]:
        _, _, (_, (_, y, (_, (_, _, x)))) = self
        return y, x


def switch(relation: str, left: Tree, right: Tree) -> Tree:
    """1 where a comparison holds, and otherwise 0."""
    above, below = ("step", ("sum", left, ("minus", right))), ("step", ("sum", right, ("minus", left)))
    strict = {">": above, "<=": above, "<": below, ">=": below}.get(relation, ("sum", above, below))
    return opposite(strict) if relation in ("<=", ">=", "==") else strict


def opposite(own: Tree) -> Tree:
    return ("sum", ("number", "1", ""), ("minus", own))


def composed(name: str, arguments: list[Tree]) -> Tree:
    if name in WITH_AN_ORDER:
        order, argument = as_written(arguments[0]), *arguments[1:]
        require(
            isinstance(order, Fraction) and (name.startswith("bessel") or order % 1 == 0 <= order), "an order is wrong"
        )
        return (f"{name} {order}", argument)
    letters, text = COMPOSED[name]
    tree = parse(text, dict(zip(letters, arguments, strict=True)))
    return Angle(tree) if name == "atan2" else tree


def extreme(is_largest: bool, a: Tree, b: Tree) -> Tree:
    gap = ("abs", ("sum", a, ("minus", b)))
    return ("product", HALF, ("sum", a, b, gap if is_largest else ("minus", gap)))


def parse(text: str, names: dict[str, Tree], parts: list[Tree] | None = None) -> Tree:
    """Each use of a named part is the same object, and a sum of one term. They are added to `parts` in order; without
    that list, the tree must be small when they are written out."""
    tokens = ["", *reversed(re.findall(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[^\W\d]\w*|[:<>=!]=|\S", text))]

    # How many tokens were left after the last `±` and any sign.
    error_at = [0]
    # Each part in force, and its size when it is written out; and how much that has added so far.
    named: dict[str, tuple[Tree, int]] = {}
    growth = [0]

    def take(*options: str) -> str:
        token = str(tokens.pop()) if tokens[-1] in options else ""
        if token == "±" or token in ("+", "-") and error_at[0] == len(tokens) + 1:
            error_at[0] = len(tokens)
        return token

    def chain(kind: str, signs: str, inverse: str, operand: Callable[[], Tree]) -> Tree:
        parts = [operand()]
        while taken := take(*signs):
            parts.append(operand() if taken == signs[0] else (inverse, operand()))
        return (kind, *parts) if parts[1:] else parts[0]

    def expression() -> Tree:
        value = chain("sum", "+-", "minus", lambda: chain("product", "*/", "inverse", factor))
        return ("within", value, expression()) if take("±") else value

    def factor() -> Tree:
        if first := take("+", "-"):
            return ("minus", factor()) if first == "-" else factor()
        base = atom()
        if not take("^"):
            return base
        if tokens[-1].isdigit():
            return ("power", base, tokens.pop())
        return RealPower(("exp", ("product", ("log", base), factor())))

    def bracketed() -> Tree:
        own = []
        while tokens[-2:-1] == [":="]:
            name, _, left, grown = tokens.pop(), tokens.pop(), len(tokens), growth[0]
            part = ("sum", expression())
            is_new = name.isidentifier() and name not in {*names, *named, *FUNCTIONS, *"cot min max I pi Pi π".split()}
            require(take(";") and is_new, "a named part is malformed")
            named[name], growth[0] = (part, left - len(tokens) + growth[0] - grown), grown
            own.append(name)
            (parts if parts is not None else []).append(part)
        value = expression()
        require(take(")"), "a bracket is not closed")
        require_small(parts is not None or growth[0] <= MOST_WRITTEN_OUT)
        for name in own:
            del named[name]
        return value

    def comparison() -> Tree:
        left, relation = expression(), take("<", "<=", ">", ">=", "==", "!=")
        require(relation, "a condition has no comparison")
        return switch(relation, left, expression())

    def condition() -> Tree:
        failures: list[Tree] = []
        while not failures or take("or"):
            own = [comparison()]
            while take("and"):
                own.append(comparison())
            failures.append(opposite(("product", *own)))
        return opposite(("product", *failures)) if failures[1:] else ("product", *own)

    def later_call(name: str) -> Tree:
        arguments = [condition() if name == "ifelse" else expression()]
        while take(","):
            arguments.append(expression())
        require(
            take(")") and len(arguments) == {"ifelse": 3}.get(name, 1 if name in PLAIN else len(arguments)),
            "a call is malformed",
        )
        return (name, *arguments) if name in ("ifelse", *PLAIN) else composed(name, arguments)

    def atom() -> Tree:
        token = tokens.pop()
        if token == "(":
            return bracketed()
        if token in ("ifelse", *PLAIN, *WITH_AN_ORDER, *COMPOSED) and take("("):
            return later_call(token)
        if token in named:
            growth[0] += named[token][1]
            return named[token][0]
        if token in FUNCTIONS and tokens[-1] == "(":
            return (token, atom())
        if token == "cot" and token not in names and tokens[-1] == "(":
            angle = atom()
            return ("product", ("cos", angle), ("inverse", ("sin", angle)))
        if token in ("min", "max") and take("("):
            value = expression()
            while take(","):
                value = extreme(token == "max", value, expression())
            require(take(")"), "a bracket is not closed")
            return value
        if token in names:
            return names[token]
        if token in ("I", "pi", "Pi", "π"):
            return ("sqrt", MINUS_ONE) if token == "I" else ("pi",)
        require(re.match(r"[\d.]", token), f"`{token}` cannot be read")
        is_stated = tokens[-1] == "±" or error_at[0] == len(tokens) + 1
        return ("number", token, "" if token.isdigit() or is_stated else "rounded")

    tree = expression()
    require(tokens == [""], "an equation cannot be read to its end")
    return tree


def parse_all(texts: list[str], names: list[str], parts: list[Tree] | None = None) -> list[Tree]:
    indices = {name: index for index, name in enumerate(names)}
    return [parse(text, indices, parts) for text in texts]


def parts_of(tree: Tree) -> Iterator[Tree]:
    """It and all below it, but for variables."""
    if isinstance(tree, tuple):
        yield tree
        yield from (part for branch in tree[1:] for part in parts_of(branch))


def has_variables(tree: Tree) -> bool:
    return isinstance(tree, int) or any(isinstance(branch, int) for part in parts_of(tree) for branch in part[1:])


def as_written(tree: Tree) -> Tree:
    """Without its errors, and with one form for each rational number and each rational power."""
    if isinstance(tree, int):
        return tree
    if tree[0] in ("number", "within"):
        return Fraction(str(rational(tree[1]))) if tree[0] == "number" else as_written(tree[1])
    kind, parts = tree[0], [as_written(part) for part in tree[1:] if not isinstance(part, str)]
    exponent = {"sqrt": Fraction(1, 2), "inverse": Fraction(-1)}.get(
        kind, Fraction(tree[2]) if kind == "power" else None
    )
    if kind == "exp" and isinstance(inner := parts[0], tuple) and inner[0] == "product" and len(inner) == 3:
        if isinstance(inner[1], tuple) and inner[1][0] == "log" and isinstance(inner[2], Fraction):
            parts, exponent = [inner[1][1]], inner[2]
    if exponent is not None:
        base = parts[0]
        # On the principal branch, (b^p)^q = b^(pq) for a whole q or a p between 0 and 1.
        while isinstance(base, tuple) and base[0] == "^" and (exponent.denominator == 1 or 0 < base[2] < 1):
            base, exponent = base[1], exponent * base[2]
        is_rational = isinstance(base, Fraction) and exponent.denominator == 1 and abs(exponent) <= 1000
        return base**exponent if is_rational else base if exponent == 1 else ("^", base, exponent)
    if kind in ("sum", "product", "minus") and all(isinstance(part, Fraction) for part in parts):
        return -parts[0] if kind == "minus" else reduce(operator.add if kind == "sum" else operator.mul, parts)
    return (
        parts[1]
        if kind == "product" and len(parts) == 2 and parts[0] == 1 and isinstance(parts[0], Fraction)
        else (kind, *parts)
    )


def has_the_same_values(texts: list[str], others: list[str], names: list[str]) -> bool:
    """True guarantees that they are the same equations, once any errors are left out."""
    # A variable's index must not pass for a number.
    return texts == others or len({repr(list(map(as_written, parse_all(own, names)))) for own in (texts, others)}) == 1


class System:
    """Equations in balls or, with a field's `one`, in that. `uncertainty` widens each decimal."""

    def __init__(self, texts: list[str], names: list[str], one: Number = None, uncertainty: str = "0") -> None:
        self.one, self.uncertainty, self.is_real, self.is_polynomial = one, rational(uncertainty), True, True
        require(self.uncertainty >= 0, "the uncertainty is negative")
        parts: list[Tree] = []
        trees = parse_all(texts, names, parts)
        # What each named part has become, by its `id`. Going in order keeps the recursion shallow.
        self.folded: dict[int, Tree] = {}
        self.values: dict[int, Number] = {}
        for part in parts:
            self.folded[id(part)] = self.fold(part)
        self.parts = [self.folded[id(part)] for part in parts]
        self.trees = [self.fold(tree) for tree in trees]
        self.folded = {}

    def __call__(self, inputs: Sequence[Number]) -> list[Number]:
        self.values = {}
        for part in self.parts:
            self.values[id(part)] = self.evaluate(part, inputs)
        return [self.evaluate(tree, inputs) for tree in self.trees]

    def fold(self, tree: Tree) -> Tree:
        """Puts the value of each constant in its place."""
        if isinstance(tree, int):
            return tree
        if id(tree) in self.folded:
            return self.folded[id(tree)]
        if tree[0] == "number":
            value, error = rational(tree[1]), self.uncertainty if tree[2] else 0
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
        if tree[0] in ("abs", "cbrt") and self.one is None and 0 in values[0].real and values[0].imag == 0:
            reach = abs(values[0]).upper() if tree[0] == "abs" else abs(values[0]).upper().root(3)
            return ("value", acb(arb(0, 0 if values[0] == 0 else reach)))
        if tree[0] == "step" and values[0] == 0:
            return tree[1]
        # A constant may lie on a cut.
        on_a_cut = tree[0] in ("sqrt", "log", *ARCS) and self.one is None
        return ("value", getattr(values[0], tree[0])() if on_a_cut else self.evaluate(tree, []))

    def evaluate(self, tree: Tree, inputs: Sequence[Number]) -> Number:
        if isinstance(tree, int):
            return inputs[tree]
        if tree[0] == "value":
            return tree[1]
        if id(tree) in self.values:
            return self.values[id(tree)]
        if tree[0] in ("sum", "product"):
            operation = operator.add if tree[0] == "sum" else operator.mul
            return reduce(operation, (self.evaluate(part, inputs) for part in tree[1:]))
        value = self.evaluate(tree[1], inputs)
        if tree[0] == "ifelse":
            side = sign(value * 2 + -1)
            return self.evaluate(tree[2 if side > 0 else 3], inputs) if side else acb("nan")
        if tree[0] == "power":
            return power(value, int(tree[2]))
        return value * -1 if tree[0] == "minus" else apply(tree[0], value)
