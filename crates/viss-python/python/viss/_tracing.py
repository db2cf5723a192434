"""A Python function as equations. It is called with values that record what is done to them, and then checked."""

import inspect
import warnings
from typing import Any, NamedTuple

import numpy

from ._agreement import agree, around, evaluate, samples
from ._arrays import TracedArray
from ._errors import InputError
from ._graph import BINDINGS, BRANCHES, NEEDS_A_NUMBER, Number, Traced, operand, reached, recording
from ._stand_ins import standing_in
from ._symbols import spelled
from ._writing import equation

# With nothing to say how many variables there are, up to this many are tried.
MOST_GUESSED = 32
# A list is compared at its roots in any case.
MOST_STARTS = 4
# Coordinates that a message shows.
MOST_SHOWN = 6
WHY_IT_MAY_DIFFER = (
    "it may catch an exception, test a type, take an imaginary part, use masks or labels, or change from call to call; "
    "write it with plain arithmetic, or leave such points out of the region"
)
ComplexWarning = getattr(numpy, "exceptions", numpy).ComplexWarning


def parameters_of(function: Any, extra: int, varied: str | None) -> list[str]:
    """The names of those that take unknowns."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return ["x"]
    positional = [own for own in parameters if own.kind in (own.POSITIONAL_ONLY, own.POSITIONAL_OR_KEYWORD)]
    required = [spelled(own.name) for own in positional if own.default is own.empty and spelled(own.name) != varied]
    return required[: max(len(required) - extra, 1)] or ["x"]


def flattened(values: Any) -> list[Any]:
    if isinstance(values, Traced) or getattr(values, "shape", None) == () or not hasattr(values, "__iter__"):
        return [values]
    if isinstance(values, str | dict | set):
        raise InputError(
            f"the function must return the values that are to vanish, in order, and not a {type(values).__name__}"
        )
    if hasattr(values, "columns"):
        values = values.to_numpy()
    return [value for part in (values.flat if hasattr(values, "flat") else values) for value in flattened(part)]


class Varied(NamedTuple):
    name: str
    # None if it is passed by its name.
    place: int | None


def place_of(function: Any, name: str) -> Varied:
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    for place, own in enumerate(parameters):
        if spelled(own.name) == name:
            return Varied(name, place if own.default is own.empty and own.kind != own.KEYWORD_ONLY else None)
    raise InputError(f"the function has no argument `{name}`, which is to be varied")


class Trace:
    """`places` has the index in `variables` of each argument, or is None if the function takes them as one array.
    `varied` is the parameter of a diagram and its place among the arguments. It is then the last of `variables`."""

    def __init__(
        self,
        function: Any,
        variables: list[str],
        places: list[int] | None,
        args: tuple[Any, ...],
        varied: Varied | None,
    ) -> None:
        self.function, self.places, self.args, self.varied = function, places, args, varied
        self.variables = variables + ([varied.name] if varied else [])
        self.values = self._record()

    def _call(self, unknowns: Any, as_a_number: bool = False) -> list[Any]:
        x = unknowns[:-1] if self.varied else unknowns
        own = [x[0] if as_a_number else x] if self.places is None else [x[place] for place in self.places]
        arguments, keywords = [*own, *self.args], {}
        if self.varied and self.varied.place is None:
            keywords = {self.varied.name: unknowns[-1]}
        elif self.varied and self.varied.place is not None:
            arguments.insert(self.varied.place, unknowns[-1])
        values = self.function(*arguments, **keywords)
        if values is None:
            raise InputError("the function must return the values that are to vanish")
        return flattened(values)

    def _record(self) -> list[Traced | Number]:
        unknowns = numpy.array([Traced(name) for name in self.variables], dtype=object).view(TracedArray)
        outer, refusals = recording.refusals, list[InputError]()
        recording.refusals = refusals
        try:
            with standing_in(self.function, self.args):
                values = [operand(value) for value in self._call(unknowns)]
        except InputError:
            raise
        except Exception as error:
            if isinstance(error, TypeError) and "dtype('O')" in str(error):
                raise InputError(NEEDS_A_NUMBER) from error
            if isinstance(error, IndexError) and "arrays used as indices" in str(error):
                raise InputError(BRANCHES) from None
            if not refusals:
                raise InputError(f"the function cannot be called on {len(unknowns)} unknowns: {error}") from error
        finally:
            recording.refusals = outer
        if refusals:
            raise InputError(str(refusals[0]))
        return values

    def equations(self, names_parts: bool) -> list[str]:
        variables = set(self.variables)
        return [equation(value, variables, names_parts) for value in self.values]

    @property
    def is_rational(self) -> bool:
        def is_whole(value: Traced | Number) -> bool:
            return isinstance(value, Number) and isinstance(value.value, int)

        nodes = (node for node in reached(self.values) if node.operands and node.kind != "-")
        return all(node.kind in BINDINGS and (node.kind != "^" or is_whole(node.operands[1])) for node in nodes)

    def _own_values(self, point: Any) -> Any:
        """A function of one number may take it alone, as for `brentq`, or in an array."""
        try:
            values = self._call(point.copy())
        except TypeError:
            if self.places is not None or len(point) > 1 + bool(self.varied):
                raise
            values = self._call(point[0]) if self.varied is None else self._call(point, as_a_number=True)
        return numpy.array([complex(value) for value in values])

    def confirm(self, points: Any, must_be_defined: bool = False) -> None:
        """Refuses unless the function has the recorded values at each of `points` where it can be called. With
        `must_be_defined` it may have no value where the record has none, since no root is sought there."""
        is_complex = numpy.iscomplexobj(points)
        failures = []
        with warnings.catch_warnings(), numpy.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            # A function that drops imaginary parts is one of real numbers, and says nothing of a complex point.
            warnings.simplefilter("error", ComplexWarning)
            expected, noises = evaluate(self.values, self.variables, points)
            for point, recorded, noise in zip(points, expected, noises, strict=True):
                try:
                    own = self._own_values(point)
                except Exception as error:
                    failures += [error] * bool(numpy.isfinite(recorded).all())
                    continue
                if len(own) != len(recorded):
                    raise self._differing(point, f"{len(own)} values", f"{len(recorded)}")
                for row in numpy.flatnonzero(~agree(own, recorded, noise, must_be_defined))[:1]:
                    raise self._differing(point, f"{shown(own[row])} for equation {row + 1}", shown(recorded[row]))
        if failures and not is_complex and len(failures) == numpy.isfinite(expected).all(axis=1).sum():
            cause = f"the function fails on plain numbers, so its record cannot be checked: {failures[0]!r}"
            raise InputError(cause) from failures[0]

    def confirm_question(self, fields: dict[str, Any], starts: list[Any] | None) -> None:
        """Around the first `starts` of a request with these `fields`, or with none in its region."""
        readable = [point for point in map(self._plain, (starts or [])[:MOST_STARTS]) if point is not None]
        if readable:
            self.confirm_roots([point for start in readable for point in around(start)])
            return
        if self.varied:
            own = samples(fields.get("within"), self.variables[:-1])
            values = samples(fields["vary"], [*self.variables[:-1], *fields["vary"]])[:, -1:]
            self.confirm(numpy.hstack([own, values]), must_be_defined=True)
            return
        points = samples(fields.get("within"), self.variables)
        self.confirm(points, must_be_defined=starts is None)
        if starts is None and "within" not in fields and "constraints" not in fields and self.is_rational:
            self.confirm(points[:2] + 0.5j * points[2:4])

    def _plain(self, start: Any) -> Any:
        """A point of a request in plain numbers, unless it is malformed or has a formula."""
        try:
            texts = [start[name] for name in self.variables] if isinstance(start, dict) else start
            point = numpy.array([float(text) for text in texts])
        except (KeyError, TypeError, ValueError):
            return None
        return point if len(point) == len(self.variables) else None

    def confirm_roots(self, roots: list[Any]) -> None:
        real, others = [root.real for root in roots if not root.imag.any()], [root for root in roots if root.imag.any()]
        for points in filter(None, (real, others)):
            self.confirm(numpy.array(points))

    def confirm_branches(self, points: list[list[float]]) -> None:
        self.confirm_roots([numpy.array(point) for point in points])

    def _differing(self, point: Any, own: str, recorded: str) -> InputError:
        pairs = zip(self.variables[:MOST_SHOWN], point, strict=False)
        place = ", ".join(f"{name} = {shown(value)}" for name, value in pairs) + " and so on" * (
            len(point) > MOST_SHOWN
        )
        advice = 'for its real roots, give `within="real"`' if numpy.iscomplexobj(point) else WHY_IT_MAY_DIFFER
        return InputError(
            f"the function is not the formula that was read from it: at {place} it gives {own}, "
            f"and the formula {recorded}; {advice}"
        )


def shown(value: Any) -> str:
    return "no real value" if numpy.isnan(value) else f"{value if value.imag else value.real:.15g}"


def places_of(parameters: list[str], names: list[str]) -> list[int]:
    """By name where `variables` are the parameters in any order, and otherwise by position."""
    spelt = [spelled(name) for name in names]
    if sorted(spelt) == sorted(parameters):
        return [spelt.index(parameter) for parameter in parameters]
    if moved := [name for name, own in zip(spelt, parameters, strict=True) if name != own and name in parameters]:
        raise InputError(
            f"`variables` has `{moved[0]}` in another place than the function; list all its parameters, or none"
        )
    return list(range(len(names)))


def trace(
    function: Any, names: list[str] | None, size: int | None, args: tuple[Any, ...], parameter: str | None = None
) -> Trace:
    """As for `fsolve` it takes one array and then `args`; or it takes each unknown."""
    varied = None if parameter is None else place_of(function, parameter)
    parameters = parameters_of(function, len(args), parameter)
    if len(parameters) > 1:
        if len(parameters) != (wanted := len(names or ()) or size or len(parameters)):
            raise InputError(
                f"the function takes {len(parameters)} arguments for {wanted} unknowns; give any others as `args`"
            )
        return Trace(function, names or parameters, places_of(parameters, names or parameters), args, varied)

    def of_size(size: int) -> Trace:
        own = names or (parameters if size == 1 else [f"{parameters[0]}_{index}" for index in range(size)])
        return Trace(function, own, None, args, varied)

    if known := len(names or ()) or size:
        return of_size(known)
    for guess in range(1, MOST_GUESSED + 1):
        try:
            own = of_size(guess)
        except InputError as refusal:
            if isinstance(refusal.__cause__, IndexError | ValueError):
                continue
            raise
        if len(own.values) == guess:
            return own
    raise InputError("the number of unknowns is not known; give `variables`, or `within` with a pair for each")
