"""From Python's values to a request. SymPy, NumPy and mpmath are used only if the caller has loaded them."""

import numbers
import re
import sys
from collections.abc import Mapping
from decimal import Decimal
from functools import cache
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


@cache
def printer_class() -> Any:
    from sympy.printing.str import StrPrinter

    # A symbol may be called I, E or pi, so the constants get spellings that no symbol has.
    spellings = {"ImaginaryUnit": "sqrt(-1)", "Exp1": "exp(1)", "Pi": "π"}
    methods = {f"_print_{name}": lambda _self, _value, text=text: text for name, text in spellings.items()}
    return type(
        "Printer",
        (StrPrinter,),
        {**methods, "_print_Float": lambda _, value: shortest_decimal(value._mpf_, value._prec)},
    )


def text_of(value: Any, place: str) -> str:
    """An expression or a number, with every digit."""
    if isinstance(value, str):
        return value
    if is_sympy(value):
        return str(printer_class()().doprint(value.as_expr() if value.is_Poly else value))
    if hasattr(value, "_mpf_"):
        return shortest_decimal(value._mpf_, value.context.prec)
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        # NumPy's `str` follows its print options, which can drop digits.
        is_numpy_float = type(value).__module__ == "numpy" and not isinstance(value, numbers.Integral)
        return str(sys.modules["numpy"].format_float_scientific(value, trim="0") if is_numpy_float else value)
    if isinstance(value, numbers.Complex) and not isinstance(value, bool):
        return f"({text_of(value.real, place)}) + ({text_of(value.imag, place)})*sqrt(-1)"
    if getattr(value, "shape", None) == ():
        return text_of(value[()], place)
    raise InputError(f"{place}: a {type(value).__name__} is not a number, a string or a SymPy expression")


def listed(values: Any, place: str) -> list[Any]:
    """The entries of a list, an array or a vector. A lone value is a list of one."""
    if isinstance(values, set | frozenset):
        raise InputError(f"{place}: a set has no order; give a list")
    if isinstance(values, str) or not hasattr(values, "__iter__") and not hasattr(values, "rows") or is_scalar(values):
        return [values]
    return list(values)


def is_scalar(value: Any) -> bool:
    return getattr(value, "shape", None) == () or getattr(value, "is_Poly", False) is True


def point_of(point: Any, place: str = "point") -> Any:
    if hasattr(point, "items"):
        return {str(name): text_of(value, f"{place}, `{name}`") for name, value in point.items()}
    values = listed(point, place)
    # A column of NumPy's has rows of one entry.
    values = [value[0] if getattr(value, "shape", None) == (1,) else value for value in values]
    return [text_of(value, f"{place}, coordinate {index}") for index, value in enumerate(values, 1)]


def points_of(points: Any) -> list[Any]:
    if hasattr(points, "columns"):
        points = points.to_dict("records")
    elif hasattr(points, "rows"):
        points = points.tolist()
    return [point_of(point, f"point {index}") for index, point in enumerate(listed(points, "points"))]


def symbols_of(equations: list[Any], named: set[str]) -> list[str] | None:
    """The variables of SymPy's equations in their natural order, so that none is taken for a constant."""
    if not all(map(is_sympy, equations)) or any(e.atoms(sys.modules["sympy"].Indexed) for e in equations):
        return None
    names = [str(symbol) for symbol in set().union(*(equation.free_symbols for equation in equations))]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two different symbols are called `{repeated[0]}`")

    def natural(name: str) -> list[Any]:
        return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", name))]

    return sorted(set(names) - named, key=natural)


def system_of(equations: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """The request without its points."""
    equations = sorted(equations, key=str) if isinstance(equations, set | frozenset) else listed(equations, "equations")
    request = {name: value for name, value in options.items() if value is not None}
    request["equations"] = [text_of(equation, f"equation {index}") for index, equation in enumerate(equations, 1)]
    given, named = [], set[str]()
    for field in {"constants", "parameters"} & request.keys():
        given += [value for value in request[field].values() if is_sympy(value)]
        request[field] = point_of(request[field], field[:-1])
        named |= request[field].keys()
    if "variables" in request:
        request["variables"] = [str(name) for name in listed(request["variables"], "variables")]
    elif (names := symbols_of(equations + given, named)) is not None:
        request["variables"] = names
    return request
