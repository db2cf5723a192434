"""From Python's values to the JSON of a request."""

import json
import math
import re
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ._errors import InputError
from ._numbers import is_sympy, listed, number_text
from ._symbols import SIGNS, Names, expressions_in, is_inequality, spelled

if TYPE_CHECKING:
    from ._tracing import Trace


def encoded(fields: dict[str, Any]) -> bytes:
    def plain(value: Any) -> Any:
        if isinstance(value, set | frozenset):
            return sorted(value)
        try:
            return value.tolist() if hasattr(value, "tolist") else float(value)
        except TypeError:
            raise InputError(f"an option is a {type(value).__name__}, which is not a number") from None

    return json.dumps(fields, default=plain).encode()


def is_unlabelled(labels: Any) -> bool:
    """pandas numbers the columns and entries that have no names."""
    return labels.dtype.kind in "iu"


def rows_of(points: Any) -> list[Any]:
    if hasattr(points, "columns"):
        is_named = not is_unlabelled(points.columns)
        return list(points.to_dict("records") if is_named else points.itertuples(index=False, name=None))
    return listed(points.tolist() if hasattr(points, "rows") or hasattr(points, "A") else points, "points")


def size_of(point: Any) -> int:
    return len(point) if isinstance(point, Mapping) else len(listed(point, "point"))


def polynomial_text(polynomial: Any) -> tuple[str, str]:
    """NumPy's `poly1d` or `Polynomial`, and its variable."""
    kind = type(polynomial).__name__
    if kind not in ("poly1d", "Polynomial"):
        raise InputError(f"a {kind} series is not supported; its `convert(kind=Polynomial)` is, but rounds")
    variable = base = spelled(polynomial.variable if kind == "poly1d" else getattr(polynomial, "symbol", "x"))
    if kind == "Polynomial" and list(polynomial.domain) != list(polynomial.window):
        a, b, c, d = (f"({number_text(end, 'the domain')})" for end in (*polynomial.domain, *polynomial.window))
        base = f"({c} + ({variable} - {a})*({d} - {c})/({b} - {a}))"
    coefficients = polynomial.coef[::-1] if kind == "poly1d" else polynomial.coef
    texts = [number_text(value, "a coefficient") for value in coefficients]
    terms = [f"({text})*{base}^{power}" for power, text in enumerate(texts) if coefficients[power] != 0]
    return " + ".join(reversed(terms)) or f"0*{variable}", variable


def one_parameter(vary: Any) -> dict[Any, Any]:
    if not isinstance(vary, Mapping) or len(vary) != 1:
        raise InputError('`vary` takes one parameter with its range, such as {"a": (-1, 1)}')
    return dict(vary)


def require_apart(texts: Iterable[str], names: set[str]) -> None:
    """In the grammar a name before a bracket is a factor, if it is also a variable or a constant."""
    if shared := names.intersection(name for text in texts for name in re.findall(r"(\w+)\(", text)):
        raise InputError(
            f"`{min(shared)}` is both a function and a name of yours; give that another, as by `variables`"
        )


class Request:
    """`fields` are its JSON, but for the points. `size` is the number of unknowns, if a point says that. Before format
    4 a function was always written out, as it is without `names_parts`."""

    def __init__(
        self, equations: Any, options: Mapping[str, Any], size: int | None = None, names_parts: bool = True
    ) -> None:
        self.trace: Trace | None = None
        self.fields = {name: value for name, value in options.items() if value is not None}
        self.warnings: list[str] = []
        declared = listed(self.fields.pop("variables"), "variables") if "variables" in self.fields else None
        self.vary = one_parameter(self.fields["vary"]) if "vary" in self.fields else {}
        equations, declared = self._written_out(equations, declared, size)
        equations = self.trace.equations(names_parts) if self.trace else equations
        inequalities = self.fields.pop("constraints", [])
        given = [part for whole in equations for part in expressions_in(whole)]
        equations = [part for part in given if not is_inequality(part)]
        constraints = [part for whole in listed(inequalities, "constraints") for part in expressions_in(whole)]
        constraints += filter(is_inequality, given)
        named = {field: self.fields[field] for field in ("constants", "parameters") if field in self.fields}
        values = [part for mapping in named.values() for pair in mapping.items() for part in pair] + list(self.vary)

        self.names = Names([*equations, *constraints, *values], declared or ())
        self.fields["equations"] = self._texts(equations, "equation")
        self.fields |= {field: self.point(mapping, field[:-1]) for field, mapping in named.items()}
        self.fields |= {"constraints": self._texts(constraints, "constraint")} if constraints else {}
        self.fields |= {"vary": self._within(self.vary)} if self.vary else {}
        variables = self.names.variables(
            None if declared is None else [self.names(unknown) for unknown in declared],
            {name for field in (*named, "vary") for name in self.fields.get(field, ())},
            has_strings=any(isinstance(equation, str) for equation in equations),
        )
        calls = (
            text for own, text in zip(equations, self.fields["equations"], strict=True) if self.trace or is_sympy(own)
        )
        require_apart(
            calls, {*(variables or ()), *(name for field in (*named, "vary") for name in self.fields.get(field, ()))}
        )
        self.fields |= {} if variables is None else {"variables": variables}
        if "within" in self.fields:
            self.fields["within"] = self._within(self.fields["within"])
        self.assumptions = self.names.assumptions(variables)

    def _written_out(self, equations: Any, declared: list[Any] | None, size: int | None) -> tuple[list[Any], Any]:
        """With one of NumPy's polynomials as a string. A function is recorded."""
        if hasattr(equations, "coef") and not is_sympy(equations):
            text, variable = polynomial_text(equations)
            return [text], declared or [variable]
        if callable(equations) and not is_sympy(equations):
            from ._tracing import trace

            args, within = self.fields.pop("args", ()), self.fields.get("within")
            if size is None and not isinstance(within, str | Mapping | None):
                pairs = listed(within, "within")
                size = len(pairs) if any(len(listed(pair, "within")) == 2 for pair in pairs) else None
            names = None if declared is None else [str(name) for name in declared]
            varied = [spelled(str(name)) for name in self.vary]
            self.trace = trace(equations, names, size, args if isinstance(args, tuple) else (args,), *varied)
            return [], [name for name in self.trace.variables if name not in varied]
        if isinstance(equations, set | frozenset):
            return sorted(equations, key=str), declared
        return listed(equations.ravel() if hasattr(equations, "ravel") else equations, "equations"), declared

    def _texts(self, values: list[Any], kind: str) -> list[str]:
        return [self.names.text(value, f"{kind} {index}") for index, value in enumerate(values, 1)]

    def point(self, point: Any, place: str = "point") -> Any:
        if hasattr(point, "items") and not (hasattr(point, "index") and is_unlabelled(point.index)):
            return {self.names(name): self.names.text(value, f"{place}, `{name}`") for name, value in point.items()}
        # A column of NumPy's has rows of one entry.
        values = [value[0] if getattr(value, "shape", None) == (1,) else value for value in listed(point, place)]
        if any(is_sympy(value) and value.free_symbols for value in values):
            raise InputError(f"{place}: a coordinate has a symbol in it")
        return self._texts(values, f"{place}, coordinate")

    def points(self, rows: list[Any]) -> list[Any]:
        return [self.point(point, f"point {index}") for index, point in enumerate(rows)]

    def _within(self, within: Any) -> Any:
        if isinstance(within, Mapping):
            return {self.names(name): self._within(bounds) for name, bounds in within.items()}
        if is_sympy(within) and isinstance(within, sys.modules["sympy"].Interval):
            if within.left_open and within.start.is_finite or within.right_open and within.end.is_finite:
                raise InputError("within: bounds are closed; give an open end in `constraints`")
            within = (within.start, within.end)
        if within is None or isinstance(within, str):
            return within
        if len(ends := listed(within, "within")) > 1 or ends and ends[0] is not within:
            if len(ends) == 2 and any(isinstance(end, complex) for end in ends):
                return self._within({"re": [end.real for end in ends], "im": [end.imag for end in ends]})
            return [self._within(end) for end in ends]
        return {math.inf: "inf", -math.inf: "-inf"}.get(within) or self.names.text(within, "within")

    def confirm_before(self, points: list[Any] | None) -> None:
        """Compares a function with its equations: at the first of `points`, or for a solve all over the region."""
        if self.trace is not None:
            self.trace.confirm_question(self.fields, points)

    def honour_assumptions(self) -> None:
        """For a solve: what SymPy assumes of the variables becomes its region, or a warning."""
        variables, assumed = self.fields.get("variables"), self.assumptions
        has_a_region = any(field in self.fields for field in ("within", "constraints", "vary"))
        are_all_real = variables is not None and all("real" in assumed.get(name, ()) for name in variables)
        has_real_coefficients = not any("sqrt(-1)" in text for text in self.fields["equations"])
        honoured = set[str]()
        if assumed and (has_a_region or are_all_real and has_real_coefficients):
            honoured = {"real", *SIGNS}
            self.fields.setdefault("within", "real")
            for name, kinds in assumed.items():
                signs = [SIGNS[kind] for kind in SIGNS if kind in kinds][:1]
                self.fields["constraints"] = self.fields.get("constraints", []) + [f"{name} {s} 0" for s in signs]
        for name, kinds in assumed.items():
            if ignored := kinds - honoured:
                self.warn_of(name, ignored, "but the roots here need not be")

    def warn_of(self, name: str, kinds: set[str], ending: str) -> None:
        strongest = next(kind for kind in ("integer", "rational", *SIGNS, "imaginary", "real") if kind in kinds)
        self.warnings.append(f"SymPy takes `{self.names.shown().get(name, name)}` to be {strongest}, {ending}.")
