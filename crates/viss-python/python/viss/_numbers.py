"""Python's numbers as exact text. SymPy, NumPy and mpmath are used only if the caller has loaded them."""

import numbers
import sys
from decimal import Decimal
from typing import Any

from ._errors import InputError


def is_sympy(value: object) -> bool:
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic)


def shortest_decimal(parts: Any, bits: int) -> str:
    """As `repr` does for a double: the fewest digits that read back as this number of mpmath's."""
    from mpmath import libmp

    bits = max(bits, parts[3])
    least = libmp.prec_to_dps(bits)
    texts = (libmp.to_str(parts, digits) for digits in range(least, least + 5))
    return str(
        next((text for text in texts if libmp.from_str(text, bits, "n") == parts), libmp.to_str(parts, least + 5))
    )


def number_text(value: Any, place: str) -> str:
    """With every digit. A float stands for the shortest decimal that reads back as it."""
    if hasattr(value, "_mpf_"):
        return shortest_decimal(value._mpf_, value._prec if is_sympy(value) else value.context.prec)
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        # NumPy's `str` follows its print options, which can drop digits.
        is_numpy_float = type(value).__module__ == "numpy" and not isinstance(value, numbers.Integral)
        return str(sys.modules["numpy"].format_float_scientific(value, trim="0") if is_numpy_float else value)
    if isinstance(value, numbers.Complex) and not isinstance(value, bool):
        return f"({number_text(value.real, place)}) + ({number_text(value.imag, place)})*sqrt(-1)"
    if getattr(value, "shape", None) == () and type(value[()]) is not type(value):
        return number_text(value[()], place)
    raise InputError(f"{place}: a {type(value).__name__} is not a number, a string or a SymPy expression")


def is_scalar(value: Any) -> bool:
    is_a_polynomial = getattr(value, "is_Poly", False) is True or hasattr(value, "coef")
    return getattr(value, "shape", None) == () or is_a_polynomial


def listed(values: Any, place: str) -> list[Any]:
    """The entries of a list, an array or a vector. A lone value is a list of one."""
    if isinstance(values, set | frozenset):
        raise InputError(f"{place}: a set has no order; give a list")
    if isinstance(values, str) or not hasattr(values, "__iter__") and not hasattr(values, "rows") or is_scalar(values):
        return [values]
    if type(values).__name__ == "matrix" and hasattr(values, "A"):
        # The rows of NumPy's `matrix` are matrices again.
        return list(values.A.ravel() if 1 in values.shape else values.A)
    return list(values)
