"""NumPy's arrays, linear algebra and sparse products, on values that are being recorded."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial, reduce
from typing import Any

import numpy

from ._choices import LOGIC, added, chosen, first_chosen
from ._functions import FORMULAS
from ._graph import Traced, combined, refuse

# Expansion by minors doubles in size with each row.
LARGEST_DETERMINANT = 10


def arithmetic(sign: str, plain: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    """NumPy's own scalars would hand the operation back to NumPy."""
    is_traced = isinstance(left, Traced) or isinstance(right, Traced)
    if not is_traced:
        return plain(left, right)
    return added(left, right) if sign == " + " else combined(sign, left, right)


OPERATORS: dict[str, Callable[..., Any]] = {
    "add": partial(arithmetic, " + ", operator.add),
    "subtract": partial(arithmetic, " - ", operator.sub),
    "multiply": partial(arithmetic, "*", operator.mul),
    "divide": partial(arithmetic, "/", operator.truediv),
    "power": partial(arithmetic, "^", operator.pow),
    "float_power": partial(arithmetic, "^", operator.pow),
    "negative": operator.neg,
    "positive": operator.pos,
}


class TracedArray(numpy.ndarray[Any, Any]):
    """An array of objects, some of which may depend on the unknowns."""

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
        return elementwise(ufunc, method, *inputs, **keywords)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        if function in REPLACED:
            return REPLACED[function](*arguments, **keywords)
        if function.__name__.endswith("_like") and holds_floats(keywords.get("dtype")):
            keywords = {**keywords, "dtype": object}
        return as_traced(super().__array_function__(function, types, arguments, keywords))

    def astype(self, dtype: Any, *arguments: Any, **keywords: Any) -> Any:
        return self.copy() if holds_floats(dtype) else super().astype(dtype, *arguments, **keywords)


def holds_floats(dtype: Any) -> bool:
    return dtype is None or numpy.dtype(dtype) in (numpy.float64, numpy.complex128)


def objects(values: Any) -> Any:
    return numpy.asarray(values.toarray() if hasattr(values, "toarray") else values, dtype=object)


def as_traced(value: Any) -> Any:
    return value.view(TracedArray) if type(value) is numpy.ndarray and value.dtype == object else value


def has_unknowns(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return any(map(has_unknowns, value))
    if isinstance(value, numpy.ndarray):
        return bool(value.dtype == object) and any(isinstance(entry, Traced) for entry in value.flat)
    return isinstance(value, Traced)


def as_floats(value: Any) -> Any:
    """For an array that was made to hold unknowns, and has none."""
    return numpy.array(value.tolist()) * 1.0 if isinstance(value, TracedArray) else value


def elementwise(function: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
    """One of NumPy's universal functions, on arrays that hold unknowns."""
    name = function.__name__
    (out,) = keywords.pop("out", None) or (None,)
    keywords = {key: value for key, value in keywords.items() if key not in ("dtype", "casting", "subok")}
    if keywords.get("where") is True:
        del keywords["where"]
    if name == "matmul" and any(hasattr(value, "tocoo") for value in inputs):
        result = sparse_product(*inputs)
    elif name == "matmul" or name.endswith("(vectorized)"):
        result = getattr(function, method)(*map(objects, inputs), **keywords)
    elif name in OPERATORS or name in FORMULAS or name in LOGIC and has_unknowns(inputs):
        # With no identity but None, it may be reduced along several axes at once.
        own = numpy.frompyfunc(
            OPERATORS.get(name) or LOGIC.get(name) or partial(Traced, name), function.nin, 1, identity=None
        )
        is_empty = method == "reduce" and numpy.size(inputs[0]) == 0
        result = getattr(function if is_empty else own, method)(*map(objects, inputs), **keywords)
    elif not has_unknowns(inputs):
        result = getattr(function, method)(*map(as_floats, inputs), **keywords)
    else:
        refuse(f"the function calls `{name}`, which is not supported")
    if out is None:
        return as_traced(result)
    # `floats += unknowns` binds its name to what is returned. If another name has that array, the values differ.
    if out.dtype != object:
        return as_traced(result)
    out[...] = result
    return out


def on_one_value(_: Traced, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
    return REPLACED.get(function, function._implementation)(*arguments, **keywords)


Traced.__array_ufunc__ = TracedArray.__array_ufunc__  # type: ignore[attr-defined]
Traced.__array_function__ = on_one_value  # type: ignore[attr-defined]


def each(function: Callable[..., Any], *values: Any) -> Any:
    return as_traced(numpy.frompyfunc(function, len(values), 1)(*map(objects, values)))


def where(condition: Any, *values: Any) -> Any:
    if len(values) != 2:
        refuse("`where` needs a condition and two values")
    return each(chosen, condition, *values)


def select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    return each(first_chosen, default, *(own for pair in zip(condlist, choicelist, strict=True) for own in pair))


def piecewise(x: Any, condlist: Any, funclist: Any, *arguments: Any, **keywords: Any) -> Any:
    """The last condition that holds decides."""
    conditions = condlist if isinstance(condlist, list | tuple) else [condlist]
    values = [own(x, *arguments, **keywords) if callable(own) else own for own in funclist]
    default = values.pop() if len(values) > len(conditions) else 0
    return select(conditions[::-1], values[::-1], default)


def clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    def one(value: Any, lower: Any, upper: Any) -> Any:
        for name, end, endless in (("maximum", lower, -numpy.inf), ("minimum", upper, numpy.inf)):
            if isinstance(end, Traced) or end not in (None, endless):
                value = Traced(name, value, end)
        return value

    return each(one, a, min if a_min is None else a_min, max if a_max is None else a_max)


def sparse_product(left: Any, right: Any) -> Any:
    if not hasattr(left, "tocoo"):
        return sparse_product(right.T, objects(left).T).T
    entries, right = left.tocoo(), objects(right)
    if right.shape[:1] != left.shape[-1:]:
        raise ValueError(f"a matrix of shape {left.shape} cannot multiply an array of shape {right.shape}")
    rows: list[list[Any]] = [[] for _ in range(left.shape[0])]
    for row, column, factor in zip(entries.row, entries.col, entries.data.tolist(), strict=True):
        rows[row].append(factor * right[column])
    product = numpy.zeros((len(rows), *right.shape[1:]), dtype=object)
    for index, terms in enumerate(rows):
        product[index] = reduce(operator.add, terms) if terms else 0
    return as_traced(product)


def norm(values: Any, ord: Any = None, axis: Any = None, keepdims: bool = False, **_: Any) -> Any:
    values = as_traced(objects(values))
    is_of_vectors = isinstance(axis, int) or values.ndim <= 1
    if ord is None or ord == "fro" or ord == 2 and is_of_vectors:
        return numpy.sqrt(numpy.sum(values * values, axis=axis, keepdims=keepdims))
    if not is_of_vectors or ord == 0:
        refuse("only the norms of vectors and Frobenius's are supported")
    if abs(ord) == numpy.inf:
        return (numpy.max if ord > 0 else numpy.min)(abs(values), axis=axis, keepdims=keepdims)
    if ord == 1:
        return numpy.sum(abs(values), axis=axis, keepdims=keepdims)
    return numpy.sum(abs(values) ** ord, axis=axis, keepdims=keepdims) ** (1 / Fraction(ord))


def determinant(matrix: Any, **_: Any) -> Any:
    """By minors, which needs no pivot and so no comparison. Products of constants are recorded, and not rounded."""
    matrix = objects(matrix)
    size = len(matrix)
    if matrix.shape != (size, size) or size > LARGEST_DETERMINANT:
        refuse(f"a determinant needs one square matrix of up to {LARGEST_DETERMINANT} rows")

    @cache
    def minor(columns: tuple[int, ...]) -> Any:
        """Of the last rows, and None if it has no term."""
        total = None
        for place, column in enumerate(columns):
            term = matrix[size - len(columns), column]
            if not isinstance(term, Traced) and term == 0:
                continue
            if others := columns[:place] + columns[place + 1 :]:
                if (rest := minor(others)) is None:
                    continue
                term = combined("*", term, rest)
            sign = " - " if place % 2 else " + "
            total = combined(sign, total, term) if total is not None else -term if place % 2 else term
        return total

    return 0 if (whole := minor(tuple(range(size)))) is None else whole


def solved(matrix: Any, sides: Any, **_: Any) -> Any:
    """By Cramer's rule."""
    matrix, sides = objects(matrix), objects(sides)
    if sides.ndim == 2:
        return as_traced(numpy.stack([objects(solved(matrix, column)) for column in sides.T], axis=1))
    whole = determinant(matrix)
    columns = numpy.arange(len(matrix))
    tops = [determinant(numpy.where(columns == column, sides[:, None], matrix)) for column in columns]
    return as_traced(objects([combined("/", top, whole) for top in tops]))


def inverse(matrix: Any, **_: Any) -> Any:
    return solved(matrix, numpy.eye(len(matrix), dtype=int))


def or_plain(own: Callable[..., Any], plain: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    is_recorded = has_unknowns([*arguments, *keywords.values()])
    return own(*arguments, **keywords) if is_recorded else plain(*map(as_floats, arguments), **keywords)


# Those of `numpy.linalg` and `scipy.linalg`.
BY_NAME: dict[str, Callable[..., Any]] = {"norm": norm, "det": determinant, "solve": solved, "inv": inverse}
REPLACED = {
    getattr(numpy.linalg, name): partial(or_plain, own, getattr(numpy.linalg, name)) for name, own in BY_NAME.items()
}
CHOOSING: dict[Any, Callable[..., Any]] = {
    numpy.where: where,
    numpy.select: select,
    numpy.piecewise: piecewise,
    numpy.clip: clip,
}
REPLACED |= {plain: partial(or_plain, own, plain) for plain, own in CHOOSING.items()}
