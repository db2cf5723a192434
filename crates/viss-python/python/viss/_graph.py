"""Values that record what is done to them. Together they are a graph, in which a value may be used many times."""

import itertools
import numbers
import threading
from functools import partial, partialmethod
from typing import Any, NoReturn

from ._errors import InputError
from ._functions import FORMULAS
from ._numbers import is_sympy, number_text
from ._symbols import constant_text

# How tightly a text binds.
SUM, PRODUCT, POWER, ATOM = range(4)
BINDINGS = {" + ": SUM, " - ": SUM, "*": PRODUCT, "/": PRODUCT, "^": POWER}

BRANCHES = (
    "the function branches on a value or uses it as a mask, which cannot be recorded; `numpy.where`, `numpy.select`, "
    "`abs`, `min` and `max` do work"
)
NEEDS_A_NUMBER = (
    "the function needs an unknown as a plain number, as `int`, compiled code and an array of floats that was made "
    "elsewhere do; use NumPy's or `math`'s functions, and return a list"
)

serials = itertools.count()


class Recording(threading.local):
    """What this thread has refused during the call that it is recording, if it is."""

    refusals: list[InputError] | None = None


recording = Recording()


def refuse(cause: str, *_: object) -> NoReturn:
    """The function may catch it and go on, so it is noted too."""
    refusal = InputError(cause)
    if recording.refusals is not None:
        recording.refusals.append(refusal)
    raise refusal


class Number:
    """A constant operand."""

    __slots__ = ("text", "value")

    def __init__(self, value: Any) -> None:
        self.text = constant_text(value) if is_sympy(value) else number_text(value, "the function")
        if "inf" in self.text or "nan" in self.text:
            refuse(f"the function has the number {self.text}")
        self.value = value


class Traced:
    """A value that depends on the unknowns. `kind` is a sign, "-", a key of `FORMULAS`, or with no operands a name."""

    __slots__ = ("kind", "operands", "serial")
    # SymPy leaves `pi * value` to the operand with the higher one.
    _op_priority = 1000.0

    def __init__(self, kind: str, *operands: Any) -> None:
        self.kind, self.serial = kind, next(serials)
        self.operands = tuple(own if isinstance(own, Traced | Number) else operand(own) for own in operands)

    def __repr__(self) -> str:
        return "<a value of the unknowns>" if self.operands else self.kind

    def _with(self, sign: str, is_reflected: bool, other: Any) -> Any:
        if hasattr(other, "toarray"):
            return other.toarray().__getattribute__(f"__{'' if is_reflected else 'r'}{METHODS[sign]}__")(self)
        if getattr(other, "shape", ()) != ():
            return NotImplemented
        return combined(sign, other, self) if is_reflected else combined(sign, self, other)

    __add__, __radd__ = partialmethod(_with, " + ", False), partialmethod(_with, " + ", True)
    __sub__, __rsub__ = partialmethod(_with, " - ", False), partialmethod(_with, " - ", True)
    __mul__, __rmul__ = partialmethod(_with, "*", False), partialmethod(_with, "*", True)
    __truediv__, __rtruediv__ = partialmethod(_with, "/", False), partialmethod(_with, "/", True)
    __pow__, __rpow__ = partialmethod(_with, "^", False), partialmethod(_with, "^", True)

    def __neg__(self) -> "Traced":
        return Traced("-", self)

    def __pos__(self) -> "Traced":
        return self

    def __abs__(self) -> "Traced":
        return Traced("absolute", self)

    def __copy__(self, *_: object) -> "Traced":
        return self

    __deepcopy__ = item = copy = __copy__

    def __getattr__(self, name: str) -> Any:
        """On a plain array of objects, NumPy calls a method with the function's name."""
        if name == "real" and self.kind == "lambertw":
            # SciPy's is complex even where it is real.
            return self
        if name not in FORMULAS:
            raise AttributeError(f"`{name}` of an unknown is not supported")
        return partial(Traced, name, self)

    def _sympy_(self) -> NoReturn:
        """Without this, SymPy would try `float` on it before it gives way."""
        from sympy import SympifyError

        raise SympifyError("an unknown of a function; use NumPy's or `math`'s functions, or give SymPy's expressions")


METHODS = {" + ": "add", " - ": "sub", "*": "mul", "/": "truediv", "^": "pow"}
Traced.__bool__ = partial(refuse, BRANCHES)  # type: ignore[attr-defined]
for conversion in ("float", "complex", "int", "index", "round", "floor", "ceil"):
    setattr(Traced, f"__{conversion}__", partial(refuse, NEEDS_A_NUMBER))


def operand(value: Any) -> Traced | Number:
    if getattr(value, "shape", None) == ():
        value = value[()]
    if type(value).__name__ == "bool":
        value = int(value)
    return value if isinstance(value, Traced) else Number(value)


def combined(sign: str, left: Any, right: Any) -> Traced:
    if sign == "^" and isinstance(right, numbers.Real) and float(right).is_integer():
        right = int(float(right))
    return Traced(sign, left, right)


def reached(values: list[Traced | Number]) -> list[Traced]:
    """All that they rest on, each after its operands."""
    found: dict[int, Traced] = {}
    waiting = list(values)
    while waiting:
        value = waiting.pop()
        if isinstance(value, Traced) and value.serial not in found:
            found[value.serial] = value
            waiting += value.operands
    return [found[serial] for serial in sorted(found)]
