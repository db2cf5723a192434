"""Whether what was recorded of a function is that function: both are evaluated on plain numbers."""

import math
import operator
import sys
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy

from ._functions import CHOICES
from ._graph import Number, Traced, reached

# The graph is also evaluated this many times with each step rounded wrongly, to see what rounding can do.
NOISY_RUNS = 4
# Two values agree if they differ by no more than this many times that.
ROOM = 2000
SAMPLES = 12
# With no bound, the points are of these sizes.
SIZES = (0.7, 1.9, 0.13, 5.3, 0.011, 37.0)
OPERATIONS: dict[str, Callable[..., Any]] = {
    " + ": operator.add,
    " - ": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "-": operator.neg,
}


def choice(comparison: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """NumPy takes a comparison with NaN to be false, and an equation has no value there."""
    values = numpy.where(comparison(numpy.real(left), numpy.real(right)), then, otherwise)
    return numpy.where(numpy.isnan(left) | numpy.isnan(right), numpy.nan, values)


def of_math(name: str, value: Any) -> float:
    try:
        return float(getattr(math, name)(value.real))
    except (ValueError, OverflowError):
        return math.inf


def operation(kind: str) -> Any:
    special = sys.modules.get("scipy.special")
    if kind in CHOICES:
        return partial(choice, getattr(numpy, kind.removeprefix("if ")))
    if kind == "lambertw" and special:
        return lambda z: special.lambertw(z) if numpy.iscomplexobj(z) else real_or_nan(special.lambertw(z))
    own = OPERATIONS.get(kind) or getattr(numpy, kind, None) or getattr(special, kind, None)
    return own or numpy.vectorize(partial(of_math, "lgamma" if kind == "gammaln" else kind))


def real_or_nan(values: Any) -> Any:
    return numpy.where(values.imag == 0, values.real, numpy.nan)


def plain(number: Number) -> complex:
    if isinstance(number.value, float):
        return number.value
    try:
        value = complex(number.value)
    except OverflowError:
        return math.inf if number.value > 0 else -math.inf
    return value if value.imag else value.real


def evaluate(values: list[Traced | Number], variables: list[str], points: Any) -> tuple[Any, Any]:
    """Each of `values` at each of `points`, and about how far rounding can move it."""
    nodes = reached(values)
    constants = [plain(own) for node in nodes for own in node.operands if isinstance(own, Number)]
    if any(isinstance(constant, complex) for constant in constants):
        points = points.astype(complex)
    noise = 1 + numpy.finfo(float).eps * numpy.random.default_rng(0).uniform(-3, 3, (101, NOISY_RUNS + 1, 1))
    noise[:, 0] = 1
    columns = dict(zip(variables, points.T, strict=True))
    known: dict[int, Any] = {}

    def of(value: Traced | Number) -> Any:
        return known[value.serial] if isinstance(value, Traced) else numpy.asarray(plain(value))[()]

    for place, node in enumerate(nodes):
        exact = operation(node.kind)(*map(of, node.operands)) if node.operands else columns[node.kind]
        known[node.serial] = exact * noise[place % len(noise)]
    runs = numpy.array([numpy.broadcast_to(of(value), (NOISY_RUNS + 1, len(points))) for value in values])
    return runs[:, 0].T, abs(runs - runs[:, :1]).max(axis=1).T


def agree(own: Any, recorded: Any, noise: Any, must_be_defined: bool) -> Any:
    """For each equation. Where the record has no real value, the function may have none either."""
    is_near = abs(own - recorded) <= ROOM * (noise + numpy.finfo(float).eps * abs(recorded)) + 1e-300
    has_a_real_value = numpy.isfinite(own) & (own.imag == 0)
    is_undefined = numpy.isnan(recorded)
    cannot_tell = ~is_undefined & ~(numpy.isfinite(recorded) & numpy.isfinite(noise)) | ~numpy.isfinite(own)
    return numpy.where(is_undefined, ~(has_a_real_value & must_be_defined), is_near | cannot_tell)


def bound(end: Any) -> float | None:
    try:
        value = float(end)
    except (TypeError, ValueError):
        return None
    return value if math.isfinite(value) else None


def bounds_of(within: Any, variables: list[str]) -> list[tuple[float | None, float | None]]:
    """As far as the request's `within` has them as plain numbers."""

    def pair(own: Any) -> tuple[float | None, float | None]:
        is_a_pair = isinstance(own, list) and len(own) == 2
        return (bound(own[0]), bound(own[1])) if is_a_pair else (0.0 if own == "positive" else None, None)

    if isinstance(within, Mapping):
        return [pair(within.get(name)) for name in variables]
    has_pairs = (
        isinstance(within, list) and len(within) == len(variables) and any(isinstance(own, list) for own in within)
    )
    return [pair(own) for own in (within if has_pairs else [within] * len(variables))]


def part_of(within: Any, part: str) -> Any:
    """With each rectangle replaced by the bounds on its real or its imaginary part."""
    if isinstance(within, Mapping):
        is_a_rectangle = set(within) == {"re", "im"} and all(isinstance(own, list) for own in within.values())
        return within[part] if is_a_rectangle else {name: part_of(own, part) for name, own in within.items()}
    return [part_of(own, part) for own in within] if isinstance(within, list) else within


def samples(within: Any, variables: list[str]) -> Any:
    """Points of a region that are nothing special. They are the same each time."""
    real, imaginary = part_of(within, "re"), part_of(within, "im")
    if real != within and not {"re", "im"} <= set(variables):
        return samples(real, variables) + 1j * samples(imaginary, variables)[::-1]
    shares = numpy.random.default_rng(1).uniform(0.02, 0.98, (SAMPLES, len(variables)))
    sizes = numpy.resize(SIZES, SAMPLES)
    columns = []
    for share, (lower, upper) in zip(shares.T, bounds_of(within, variables), strict=True):
        reach = sizes * (0.5 + share)
        if lower is not None and upper is not None:
            columns.append(lower * (1 - share) + upper * share)
        elif lower is not None or upper is not None:
            end = lower if lower is not None else upper or 0.0
            columns.append(end + reach * max(abs(end), 1) * (1 if upper is None else -1))
        else:
            columns.append(numpy.where((numpy.arange(SAMPLES) < SAMPLES // 2) | (share > 0.6), reach, -reach))
    return numpy.array(columns).T


def around(start: Any) -> Any:
    """A start, and two points beside it, since two formulas often agree at 0 or 1."""
    shares = numpy.random.default_rng(2).uniform(0.001, 0.01, (2, len(start)))
    return numpy.array([start, *(start + shares * numpy.where(start == 0, 1, start))])
