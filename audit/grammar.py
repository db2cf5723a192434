"""The canonical grammar. A tree is a name's index, or a tuple that starts with its kind."""

import operator
import re
from collections.abc import Callable, Sequence
from functools import reduce

from arithmetic import FUNCTIONS, Number, Tree, acb, apply, arb, power, rational, require, size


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
