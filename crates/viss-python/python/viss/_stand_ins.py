"""While a function is recorded, what would need plain numbers is replaced by what takes unknowns too.

The function runs with its own globals, so that it may change them. Each stand-in does what its original does on
anything but unknowns, and in any other thread.
"""

import builtins
import cmath
import inspect
import math
import sys
import threading
import types
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial, reduce
from typing import Any

import numpy

from ._arrays import BY_NAME, CHOOSING, REPLACED, TracedArray, as_traced, has_unknowns, holds_floats, or_plain
from ._functions import FORMULAS
from ._graph import Traced, recording
from ._scipy import SPECIAL, swap_in_scipy

# Their code is never looked into.
LIBRARIES = {"numpy", "scipy", "pandas", "sympy", "mpmath", "viss", *sys.stdlib_module_names} - {"__main__"}
PROXIED = ("numpy", "numpy.linalg", "scipy", "scipy.linalg", "scipy.special")
MOST_FUNCTIONS = 2000
# Two recordings at once would undo each other's changes in the wrong order.
one_at_a_time = threading.RLock()


def scalar(value: Any) -> Any:
    """`math` takes an array of one entry for that entry."""
    return value.item() if isinstance(value, numpy.ndarray) and value.size == 1 else value


def on_unknowns(own: Callable[..., Any], plain: Callable[..., Any]) -> Callable[..., Any]:
    def either(*arguments: Any, **keywords: Any) -> Any:
        return own(*map(scalar, arguments), **keywords) if has_unknowns(arguments) else plain(*arguments, **keywords)

    return either


def logarithm(value: Any, base: Any = None) -> Any:
    return Traced("log", value) if base is None else Traced("log", value) / Traced("log", base)


def of_math() -> dict[str, Callable[..., Any]]:
    own: dict[str, Callable[..., Any]] = {name.replace("arc", "a"): partial(Traced, name) for name in FORMULAS}
    own = {name: function for name, function in own.items() if hasattr(math, name)}
    return own | {
        "log": logarithm,
        "lgamma": partial(Traced, "gammaln"),
        "pow": lambda base, exponent: base**exponent,
        "hypot": lambda *sides: reduce(partial(Traced, "hypot"), sides),
        "dist": lambda a, b: Traced("sqrt", sum((p - q) ** 2 for p, q in zip(a, b, strict=True))),
    }


def taking_any_iterable(own: Callable[[list[Any]], Any], plain: Callable[..., Any]) -> Callable[..., Any]:
    def either(*arguments: Any, **keywords: Any) -> Any:
        values = list(arguments[0] if len(arguments) == 1 else arguments)
        return own(list(map(scalar, values))) if has_unknowns(values) and not keywords else plain(values, **keywords)

    return either


class AsFloat(type):
    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, builtins.float | Traced)


class Float(float, metaclass=AsFloat):
    """`float`, which leaves an unknown as it is."""

    dtype = numpy.dtype(float)

    def __new__(cls, value: Any = 0.0) -> Any:
        return scalar(value) if has_unknowns(value) else builtins.float(value)


BUILTINS = {
    "float": Float,
    "max": taking_any_iterable(partial(reduce, partial(Traced, "maximum")), max),
    "min": taking_any_iterable(partial(reduce, partial(Traced, "minimum")), min),
}


def maker(plain: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """Many fill in `numpy.zeros(n)`, which holds only floats."""
    made = plain(*arguments, **keywords)
    if recording.refusals is None or made.dtype.kind not in "fc":
        return made
    whole = numpy.zeros(made.shape) if "empty" in plain.__name__ else made.real
    return whole.astype(int).astype(object).view(TracedArray)


def converter(plain: Callable[..., Any], values: Any, *arguments: Any, **keywords: Any) -> Any:
    """`numpy.array(values, dtype=float)`, and the like."""
    if has_unknowns(values) and holds_floats(arguments[0] if arguments else keywords.get("dtype")):
        return as_traced(plain(values, **keywords | {"dtype": object}))
    return plain(values, *arguments, **keywords)


def stand_ins() -> dict[int, Any]:
    """By the `id` of each original."""
    own: dict[Any, Any] = {math.fsum: taking_any_iterable(sum, math.fsum)}
    for module in (math, cmath):
        functions = {getattr(module, name): function for name, function in of_math().items() if hasattr(module, name)}
        own |= {plain: on_unknowns(function, plain) for plain, function in functions.items()}
    for name in "zeros empty ones zeros_like empty_like ones_like eye identity".split():
        own[getattr(numpy, name)] = partial(maker, getattr(numpy, name))
    for name in "array asarray asanyarray".split():
        own[getattr(numpy, name)] = partial(converter, getattr(numpy, name))
    for library in filter(None, map(sys.modules.get, ("numpy.linalg", "scipy.linalg"))):
        own |= {getattr(library, name): partial(or_plain, BY_NAME[name], getattr(library, name)) for name in BY_NAME}
    if special := sys.modules.get("scipy.special"):
        own |= {getattr(special, name): partial(or_plain, SPECIAL[name], getattr(special, name)) for name in SPECIAL}
    own |= {plain: REPLACED[plain] for plain in CHOOSING}
    return {id(original): stand_in for original, stand_in in own.items()}


class Proxy:
    """A module, with stand-ins for some of what it has."""

    def __init__(self, module: types.ModuleType, table: dict[int, Any]) -> None:
        self._module, self._table = module, table

    def __getattr__(self, name: str) -> Any:
        return replaced(getattr(self._module, name), self._table)


def replaced(value: Any, table: dict[int, Any]) -> Any:
    if isinstance(value, types.MethodType) and type(value.__self__).__name__ == "norm_gen":
        return lambda *arguments, **keywords: getattr(value.__self__, value.__name__)(*arguments, **keywords)
    is_proxied = isinstance(value, types.ModuleType) and value.__name__ in PROXIED
    return Proxy(value, table) if is_proxied else table.get(id(value), value)


def names_in(code: types.CodeType) -> set[str]:
    return set(code.co_names).union(*(names_in(own) for own in code.co_consts if isinstance(own, types.CodeType)))


def is_the_users(module: Any) -> bool:
    return str(module).partition(".")[0] not in LIBRARIES


def filled_cells(function: types.FunctionType) -> list[types.CellType]:
    def is_filled(cell: types.CellType) -> bool:
        try:
            return cell.cell_contents is not None
        except ValueError:
            return False

    return list(filter(is_filled, function.__closure__ or ()))


def functions_behind(values: list[Any]) -> list[types.FunctionType]:
    """The user's own that `values` are, or may call."""
    found: dict[int, Any] = {}
    names: set[str] = set()
    while values and len(found) < MOST_FUNCTIONS:
        value = values.pop()
        if isinstance(value, types.ModuleType):
            own = (vars(value).get(name) for name in names if is_the_users(value.__name__))
            values += [entry for entry in own if callable(entry) and id(entry) not in found]
        elif id(value) in found:
            continue
        elif isinstance(value, types.FunctionType) and is_the_users(value.__globals__.get("__name__")):
            found[id(value)] = value
            names |= (own_names := names_in(value.__code__))
            values += [value.__globals__.get(name) for name in own_names] + list(value.__defaults__ or ())
            values += [cell.cell_contents for cell in filled_cells(value)]
        elif isinstance(value, type) and is_the_users(value.__module__):
            found[id(value)] = value
            values += [*vars(value).values(), *value.__bases__]
        elif callable(value) or isinstance(value, property | classmethod) or is_the_users(type(value).__module__):
            found[id(value)] = value
            inner = ("__func__", "__self__", "__wrapped__", "func", "pyfunc", "fget")
            values += [
                type(value),
                *(
                    getattr(value, name, None)
                    for name in inner
                    if inspect.getattr_static(value, name, None) is not None
                ),
            ]
    return [
        value
        for value in found.values()
        if isinstance(value, types.FunctionType) and is_the_users(value.__globals__.get("__name__"))
    ]


def swap(undo: ExitStack, scope: dict[str, Any], name: str, stand_in: Any) -> None:
    def restore(*original: Any) -> None:
        if scope.get(name) is stand_in:
            scope.update({name: original[0]}) if original else scope.pop(name)

    undo.callback(restore, *([scope[name]] if name in scope else []))
    scope[name] = stand_in


@contextmanager
def standing_in(function: Any, arguments: tuple[Any, ...]) -> Iterator[None]:
    with one_at_a_time, ExitStack() as undo:
        table = stand_ins()
        # `import math` may stand inside the function.
        scopes = [(vars(module), set(vars(module))) for module in (math, cmath)]
        for own in functions_behind([function, *arguments]):
            scopes.append((own.__globals__, names := names_in(own.__code__)))
            for name in names.intersection(BUILTINS) - own.__globals__.keys():
                swap(undo, own.__globals__, name, BUILTINS[name])
            for cell in filled_cells(own):
                if (stand_in := replaced(cell.cell_contents, table)) is not cell.cell_contents:
                    undo.callback(setattr, cell, "cell_contents", cell.cell_contents)
                    cell.cell_contents = stand_in
        for scope, names in scopes:
            for name in names & scope.keys():
                if (stand_in := replaced(scope[name], table)) is not scope[name]:
                    swap(undo, scope, name, stand_in)
        swap_in_scipy(undo)
        yield
