"""The parts of SciPy that look at their arguments before those have a say. Each is replaced during a recording."""

import math
import sys
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import numpy

from ._arrays import each, has_unknowns, objects, sparse_product
from ._graph import Number, Traced, refuse


def area(scale: Any) -> Any:
    """Under exp(−z²/2). The angle is exactly 2π."""
    return Traced("sqrt", Traced("radians", 360)) * scale


# Each takes the standard score, and the scale.
OF_A_SCORE: dict[str, Callable[[Traced, Any], Any]] = {
    "cdf": lambda z, _: Traced("ndtr", z),
    "sf": lambda z, _: Traced("ndtr", -z),
    "logcdf": lambda z, _: Traced("log_ndtr", z),
    "logsf": lambda z, _: Traced("log_ndtr", -z),
    "pdf": lambda z, scale: Traced("exp", -(z**2) / 2) / area(scale),
    "logpdf": lambda z, scale: -(z**2) / 2 - Traced("log", area(scale)),
}
QUANTILES = {"ppf": " + ", "isf": " - "}


def of_the_normal(method: str, x: Any, loc: Any, scale: Any) -> Any:
    if isinstance(scale, Traced):
        # SciPy has no value unless the scale is positive.
        scale = Traced("exp", Traced("log", scale))
    elif not 0 < scale < math.inf:
        refuse(f"the normal distribution has the scale {Number(scale).text}")
    is_standard = not has_unknowns((loc, scale)) and loc == 0 and scale == 1
    if method in QUANTILES:
        z = Traced("ndtri", x)
        return z if is_standard and method == "ppf" else Traced(QUANTILES[method], loc, z * scale)
    return OF_A_SCORE[method](x if is_standard and isinstance(x, Traced) else Traced(" - ", x, loc) / scale, scale)


def swap_in_the_normal_distribution(undo: ExitStack) -> None:
    kind = type(sys.modules["scipy.stats"].norm)

    def method(name: str, plain: Callable[..., Any]) -> Callable[..., Any]:
        def own(x: Any = None, loc: Any = 0, scale: Any = 1, q: Any = None) -> Any:
            return each(lambda *values: of_the_normal(name, *values), q if x is None else x, loc, scale)

        def either(distribution: Any, *arguments: Any, **keywords: Any) -> Any:
            is_recorded = has_unknowns([*arguments, *keywords.values()])
            return own(*arguments, **keywords) if is_recorded else plain(distribution, *arguments, **keywords)

        return either

    # It inherits them all.
    for name in {*OF_A_SCORE, *QUANTILES} - vars(kind).keys():
        setattr(kind, name, method(name, getattr(kind, name)))
        undo.callback(delattr, kind, name)


def swap_in_sparse_matrices(undo: ExitStack) -> None:
    def product(plain: Callable[..., Any], is_reflected: bool) -> Callable[..., Any]:
        def either(matrix: Any, other: Any) -> Any:
            if not (isinstance(other, numpy.ndarray) and other.dtype == object and other.ndim):
                return plain(matrix, other)
            return sparse_product(objects(other), matrix) if is_reflected else sparse_product(matrix, other)

        return either

    sparse = sys.modules["scipy.sparse"]
    methods = [(sparse.csr_array, "__matmul__"), (sparse.csr_array, "__rmatmul__")]
    for kind, name in [*methods, (sparse.csr_matrix, "__mul__"), (sparse.csr_matrix, "__rmul__")]:
        owner = next(base for base in kind.__mro__ if name in vars(base))
        undo.callback(setattr, owner, name, vars(owner)[name])
        setattr(owner, name, product(vars(owner)[name], name.startswith("__r")))


def swap_in_scipy(undo: ExitStack) -> None:
    if "scipy.sparse" in sys.modules:
        swap_in_sparse_matrices(undo)
    if "scipy.stats" in sys.modules:
        swap_in_the_normal_distribution(undo)


def lambertw(z: Any, k: Any = 0, tol: Any = None) -> Any:
    if has_unknowns(k) or numpy.any(k):
        refuse("`lambertw` is supported on its principal branch only")
    return each(lambda value: Traced("lambertw", value), z)


def polygamma(n: Any, x: Any) -> Any:
    return each(lambda *values: Traced("polygamma", *values), n, x)


# Those of `scipy.special` that are no universal functions.
SPECIAL: dict[str, Callable[..., Any]] = {"lambertw": lambertw, "polygamma": polygamma}
