"""Comparisons of unknowns, and the functions of NumPy's that choose by them."""

from collections.abc import Callable
from functools import partial, partialmethod, reduce
from typing import Any

from ._functions import COMPARISONS
from ._graph import Traced, refuse


class Condition(Traced):
    """As a number it is 1 or 0. `choose` gives its first argument where it holds, and its second elsewhere."""

    __slots__ = ("choose",)

    def __init__(self, choose: Callable[[Any, Any], Traced]) -> None:
        number = choose(1, 0)
        super().__init__(number.kind, *number.operands)
        self.choose = choose

    def __and__(self, other: Any) -> Any:
        return both(self, other)

    def __or__(self, other: Any) -> Any:
        return either(self, other)

    def __invert__(self) -> Any:
        return opposite(self)

    def __add__(self, other: Any) -> Any:
        return added(self, other)

    __rand__, __ror__ = __and__, __or__


def added(left: Any, right: Any) -> Traced:
    if isinstance(left, Condition) and isinstance(right, Condition):
        refuse("the function adds two comparisons, which is 2 in Python and 1 in NumPy; use `numpy.where`")
    return Traced(" + ", left, right)


def compared(name: str, left: Any, right: Any) -> Condition:
    return Condition(partial(Traced, f"if {name}", left, right))


def chosen(condition: Any, then: Any, otherwise: Any) -> Any:
    if isinstance(condition, Traced):
        return (condition if isinstance(condition, Condition) else compared("not_equal", condition, 0)).choose(
            then, otherwise
        )
    return then if condition else otherwise


def both(first: Any, second: Any) -> Any:
    if not isinstance(first, Traced):
        return second if first else False
    return Condition(lambda then, otherwise: chosen(first, chosen(second, then, otherwise), otherwise))


def opposite(condition: Any) -> Any:
    if not isinstance(condition, Traced):
        return not condition
    return Condition(lambda then, otherwise: chosen(condition, otherwise, then))


def either(first: Any, second: Any) -> Any:
    return opposite(both(opposite(first), opposite(second)))


def first_chosen(otherwise: Any, *pairs: Any) -> Any:
    """`pairs` are each condition followed by its value."""
    turned = zip(pairs[-2::-2], pairs[::-2], strict=True)
    return reduce(lambda rest, pair: chosen(pair[0], pair[1], rest), turned, otherwise)


def comparing(name: str, left: Any, right: Any) -> Any:
    return NotImplemented if getattr(right, "shape", ()) != () else compared(name, left, right)


for method, comparison in zip(("lt", "le", "gt", "ge", "eq", "ne"), COMPARISONS, strict=True):
    setattr(Traced, f"__{method}__", partialmethod(partial(comparing, comparison)))

# NumPy's universal functions.
LOGIC: dict[str, Callable[..., Any]] = {name: partial(compared, name) for name in COMPARISONS}
LOGIC |= {"logical_and": both, "bitwise_and": both, "logical_or": either, "bitwise_or": either}
LOGIC |= {"logical_not": opposite, "invert": opposite}
