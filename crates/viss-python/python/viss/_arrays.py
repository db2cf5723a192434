"""NumPy's arrays, linear algebra and sparse products, on values that are being recorded."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial, reduce
from typing import Any

import numpy

from ._graph import BRANCHES, FORMULAS, Traced, combined, refuse

# Expansion by minors doubles in size with each row.
LARGEST_DETERMINANT = 10
COMPARISONS = ("less", "less_equal", "greater", "greater_equal", "equal", "not_equal", "sign")


def arithmetic(sign: str, plain: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    """NumPy's own scalars would hand the operation back to NumPy."""
    is_traced = isinstance(left, Traced) or isinstance(right, Traced)
    return combined(sign, left, right) if is_traced else plain(left, right)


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
        if function in LINEAR_ALGEBRA:
            return LINEAR_ALGEBRA[function](*arguments, **keywords)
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
    elif name in OPERATORS or name in FORMULAS:
        # With no identity but None, it may be reduced along several axes at once.
        own = numpy.frompyfunc(OPERATORS.get(name) or partial(Traced, name), function.nin, 1, identity=None)
        is_empty = method == "reduce" and numpy.size(inputs[0]) == 0
        result = getattr(function if is_empty else own, method)(*map(objects, inputs), **keywords)
    elif not has_unknowns(inputs):
        result = getattr(function, method)(*map(as_floats, inputs), **keywords)
    else:
        refuse(BRANCHES if name in COMPARISONS else f"the function calls `{name}`, which is not supported")
    if out is None:
        return as_traced(result)
    # `floats += unknowns` binds its name to what is returned. If another name has that array, the values differ.
    if out.dtype != object:
        return as_traced(result)
    out[...] = result
    return out


Traced.__array_ufunc__ = TracedArray.__array_ufunc__  # type: ignore[attr-defined]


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
    return own(*arguments, **keywords) if has_unknowns(arguments) else plain(*map(as_floats, arguments), **keywords)


# Those of `numpy.linalg` and `scipy.linalg`.
BY_NAME: dict[str, Callable[..., Any]] = {"norm": norm, "det": determinant, "solve": solved, "inv": inverse}
LINEAR_ALGEBRA = {
    getattr(numpy.linalg, name): partial(or_plain, own, getattr(numpy.linalg, name)) for name, own in BY_NAME.items()
}
