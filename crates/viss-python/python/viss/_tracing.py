"""A Python function as equations. It is called once, with values that record what is done to them."""

import inspect
import numbers
import operator
import types
from collections.abc import Callable
from functools import cache, partial, partialmethod
from typing import Any, NoReturn

from ._errors import InputError
from ._numbers import number_text
from ._symbols import spelled

# How tightly a text binds.
SUM, PRODUCT, POWER, ATOM = range(4)
# A value that is used again and again is written out each time, which could fill the memory.
LONGEST_TEXT = 1 << 24
# With nothing to say how many variables there are, up to this many are tried.
MOST_GUESSED = 32

SAME_NAMES = "sqrt cbrt exp expm1 log log2 log10 log1p sin cos tan sinh cosh tanh erf hypot".split()
# NumPy's and SciPy's functions, as formulas of the grammar.
FORMULAS = {name: f"{name}({{}}, {{}})" if name == "hypot" else f"{name}({{}})" for name in SAME_NAMES}
FORMULAS |= {f"arc{name}": f"a{name}({{}})" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
FORMULAS |= dict.fromkeys(["absolute", "fabs"], "abs({})")
FORMULAS |= dict.fromkeys(["maximum", "fmax"], "max({}, {})") | dict.fromkeys(["minimum", "fmin"], "min({}, {})")
FORMULAS |= dict.fromkeys(["deg2rad", "radians"], "(({})*π/180)") | dict.fromkeys(
    ["rad2deg", "degrees"], "(({})*180/π)"
)
FORMULAS |= {"square": "(({})^2)", "reciprocal": "(1/({}))", "exp2": "(2^({}))", "erfc": "(1 - erf({}))"}
FORMULAS |= {"expit": "(1/(1 + exp(-({}))))", "ndtr": "((1 + erf(({})/sqrt(2)))/2)"}
OPERATORS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "float_power": operator.pow,
    "negative": operator.neg,
    "positive": operator.pos,
}
BRANCHES = (
    "the function compares a value or branches on it, which no equation can; "
    "`numpy.abs`, `numpy.minimum` and `numpy.maximum` do work"
)
NEEDS_A_NUMBER = (
    "the function needs an unknown as a plain number, as `math`, `float` and an array of floats do; "
    "use NumPy's functions, and return a list"
)


def refuse(cause: str, *_: object) -> NoReturn:
    raise InputError(cause)


class Traced:
    """A value that depends on the unknowns."""

    def __init__(self, text: str, binding: int = ATOM) -> None:
        if len(text) > LONGEST_TEXT:
            refuse(f"the function, written out, is past the limit of {LONGEST_TEXT} characters")
        self.text, self.binding = text, binding

    def __repr__(self) -> str:
        return self.text

    def _with(self, sign: str, is_reflected: bool, other: Any) -> Any:
        if getattr(other, "shape", ()) != ():
            return NotImplemented
        left, right = (other, self) if is_reflected else (self, other)
        if sign == "^" and isinstance(right, numbers.Real) and float(right).is_integer():
            right = int(float(right))
        binding = {" + ": SUM, " - ": SUM, "*": PRODUCT, "/": PRODUCT, "^": POWER}[sign]
        least = (ATOM, ATOM) if sign == "^" else (binding, binding + 1)
        return Traced(written(left, least[0]) + sign + written(right, least[1]), binding)

    __add__, __radd__ = partialmethod(_with, " + ", False), partialmethod(_with, " + ", True)
    __sub__, __rsub__ = partialmethod(_with, " - ", False), partialmethod(_with, " - ", True)
    __mul__, __rmul__ = partialmethod(_with, "*", False), partialmethod(_with, "*", True)
    __truediv__, __rtruediv__ = partialmethod(_with, "/", False), partialmethod(_with, "/", True)
    __pow__, __rpow__ = partialmethod(_with, "^", False), partialmethod(_with, "^", True)

    def __neg__(self) -> "Traced":
        return Traced(f"-{written(self, PRODUCT)}", SUM)

    def __pos__(self) -> "Traced":
        return self

    def __abs__(self) -> "Traced":
        return formula("absolute", self)

    def __getattr__(self, name: str) -> Any:
        """On a plain array of objects, NumPy calls a method with the function's name."""
        if name not in FORMULAS:
            raise AttributeError(f"`{name}` of an unknown is not supported")
        return partial(formula, name, self)

    def __array_ufunc__(self, function: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
        return elementwise(function, method, inputs, keywords)


for comparison in ("lt", "le", "gt", "ge", "eq", "ne", "bool"):
    setattr(Traced, f"__{comparison}__", partial(refuse, BRANCHES))
for conversion in ("float", "complex", "int", "index", "round", "floor", "ceil"):
    setattr(Traced, f"__{conversion}__", partial(refuse, NEEDS_A_NUMBER))


def written(value: Any, least: int = SUM) -> str:
    """In brackets unless it binds at least so tightly."""
    if getattr(value, "shape", None) == ():
        value = value[()]
    if isinstance(value, Traced):
        return value.text if value.binding >= least else f"({value.text})"
    text = number_text(value, "the function")
    if "inf" in text or "nan" in text:
        refuse(f"the function has the number {text}")
    return text if least == SUM or text.replace(".", "").isdigit() else f"({text})"


def formula(name: str, *arguments: Any) -> Traced:
    return Traced(FORMULAS[name].format(*map(written, arguments)))


@cache
def array_class() -> Any:
    import numpy

    def apply(_: Any, function: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
        return elementwise(function, method, inputs, keywords)

    return type("TracedArray", (numpy.ndarray,), {"__array_ufunc__": apply})


def elementwise(function: Any, method: str, inputs: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """One of NumPy's universal functions, on arrays that hold unknowns."""
    import numpy

    name = function.__name__
    if name in ("less", "less_equal", "greater", "greater_equal", "equal", "not_equal", "sign"):
        refuse(BRANCHES)
    if name != "matmul":
        if name not in OPERATORS and name not in FORMULAS:
            refuse(f"the function calls `{name}`, which is not supported")
        function = numpy.frompyfunc(OPERATORS.get(name) or partial(formula, name), function.nin, 1)
    (out,) = keywords.pop("out", None) or (None,)
    result = getattr(function, method)(*(numpy.asarray(value, dtype=object) for value in inputs), **keywords)
    if out is not None:
        out[...] = result
        return out
    return result.view(array_class()) if isinstance(result, numpy.ndarray) else result


def with_arrays_of_objects(function: Any) -> Any:
    """Many fill in `numpy.zeros(n)`, which holds only floats. In a copy of the function, it holds unknowns too."""
    makers = {"zeros": 0, "empty": 0, "ones": 1}
    if not isinstance(function, types.FunctionType) or not makers.keys() & function.__code__.co_names:
        return function
    import numpy

    def filled(value: int, shape: Any, *_: Any, **__: Any) -> Any:
        return numpy.full(shape, value, dtype=object).view(array_class())

    own = {name: partial(filled, value) for name, value in makers.items()}
    module = types.ModuleType("numpy")
    vars(module).update(own, __getattr__=partial(getattr, numpy))
    swaps = {id(numpy): module} | {id(getattr(numpy, name)): maker for name, maker in own.items()}
    scope = {name: swaps.get(id(value), value) for name, value in function.__globals__.items()}
    copy = types.FunctionType(function.__code__, scope, function.__name__, function.__defaults__, function.__closure__)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def parameters_of(function: Any, extra: int) -> list[str]:
    """The names of those that take unknowns."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return ["x"]
    positional = [own for own in parameters if own.kind in (own.POSITIONAL_ONLY, own.POSITIONAL_OR_KEYWORD)]
    required = [spelled(own.name) for own in positional if own.default is own.empty]
    return required[: max(len(required) - extra, 1)] or ["x"]


def flattened(values: Any) -> list[Any]:
    if isinstance(values, Traced) or getattr(values, "shape", None) == () or not hasattr(values, "__iter__"):
        return [values]
    return [value for part in (values.flat if hasattr(values, "flat") else values) for value in flattened(part)]


def called(function: Any, names: list[str], is_a_vector: bool, args: tuple[Any, ...]) -> list[str]:
    unknowns: Any = [Traced(name) for name in names]
    if is_a_vector:
        import numpy

        unknowns = [numpy.array(unknowns, dtype=object).view(array_class())]
    try:
        values = with_arrays_of_objects(function)(*unknowns, *args)
    except InputError:
        raise
    except (TypeError, AttributeError, ValueError, IndexError) as error:
        if isinstance(error.__cause__, InputError):
            raise error.__cause__ from None
        raise InputError(f"the function cannot be called on {len(names)} unknowns: {error}") from error
    if values is None or isinstance(values, str):
        refuse("the function must return the values that are to vanish")
    return [written(value) for value in flattened(values)]


def trace(
    function: Any, names: list[str] | None, size: int | None, args: tuple[Any, ...]
) -> tuple[list[str], list[str]]:
    """The equations and the variables. As for `fsolve` it takes one array and then `args`; or it takes each unknown."""
    parameters = parameters_of(function, len(args))
    if len(parameters) > 1:
        if len(parameters) != (wanted := len(names or ()) or size or len(parameters)):
            refuse(f"the function takes {len(parameters)} arguments for {wanted} unknowns; give any others as `args`")
        return called(function, names or parameters, False, args), names or parameters

    def of_size(size: int) -> tuple[list[str], list[str]]:
        own = names or (parameters if size == 1 else [f"{parameters[0]}_{index}" for index in range(size)])
        return called(function, own, True, args), own

    if known := len(names or ()) or size:
        return of_size(known)
    for guess in range(1, MOST_GUESSED + 1):
        try:
            equations, own = of_size(guess)
        except InputError as refusal:
            if isinstance(refusal.__cause__, IndexError | ValueError):
                continue
            raise
        if len(equations) == guess:
            return equations, own
    refuse("the number of unknowns is not known; give `variables`, or `within` with a pair for each")
