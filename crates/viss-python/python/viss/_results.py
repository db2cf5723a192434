"""Results. Their attributes follow the JSON, which each keeps whole."""

import html
import json
import types
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

from ._errors import InputError

# A long batch shows only its first results.
MOST_ROWS = 40


fields_of: Callable[[type], dict[str, Any]] = cache(get_type_hints)


def typed(value: Any, kind: Any) -> Any:
    if get_origin(kind) is types.UnionType:
        return None if value is None else typed(value, get_args(kind)[0])
    if get_origin(kind) is list:
        return [typed(entry, get_args(kind)[0]) for entry in value or []]
    return kind(value) if get_origin(kind) is None and issubclass(kind, Record) else value


class Record:
    """An object of the JSON. A field that it lacks is None, or an empty list."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields
        for name, kind in fields_of(type(self)).items():
            setattr(self, name, typed(fields.get(name.rstrip("_")), kind))

    def to_dict(self) -> dict[str, Any]:
        return dict(json.loads(self.to_json()))

    def to_json(self) -> str:
        return json.dumps(self._fields, ensure_ascii=False, separators=(",", ":"))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._fields == other._fields

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in fields_of(type(self)))
        return f"{type(self).__name__}({shown})"


class Box(Record):
    """Exact decimal bounds on the real and the imaginary part of one unknown."""

    name: str
    re: list[str]
    im: list[str]

    @property
    def middle(self) -> complex:
        """The nearest doubles to the middle. It is no bound."""
        return complex(*(float(sum(map(Fraction, side)) / 2) for side in (self.re, self.im)))

    def __contains__(self, value: Any) -> bool:
        parts = zip((self.re, self.im), (value.real, value.imag), strict=True)
        return all(Fraction(lo) <= Fraction(part) <= Fraction(hi) for (lo, hi), part in parts)

    def __repr__(self) -> str:
        return f"{self.name} ∈ [{', '.join(self.re)}]" + (
            "" if self.im == ["0", "0"] else f" + [{', '.join(self.im)}]i"
        )


class Multiplicity(Record):
    min: int
    max: int | None


class Proved(Record):
    """Of the root of the perturbed system, which is the given one if `unperturbed`. None is not decided."""

    real: bool | None
    isolated: bool | None
    multiplicity: Multiplicity
    unperturbed: bool | None


class Cluster(Record):
    """The given system has exactly `count` roots in `inner`, with multiplicity, and no other in `outer`."""

    count: int
    inner: list[Box]
    outer: list[Box]
    uncertainty: str | None
    equations: list[str] | None


class Inclusion(Record):
    """`lambda_` is the JSON's `lambda`."""

    x: list[Box]
    b: list[Box]
    lambda_: list[Box] | None
    fits_doubles: bool | None


class Reason(Record):
    code: str
    message: str
    retry_with: dict[str, Any] | None


class PerturbedSystem(Record):
    parameters: list[str]
    equations: list[str]
    bound: str


class Definition(Record):
    name: str
    value: str


class AugmentedSystem(Record):
    variables: list[str]
    definitions: list[Definition]
    equations: list[str]


class DualBasis(Record):
    curve: list[list[Box]]


class Step(Record):
    size: int
    corank: int
    singular_values: list[float]
    estimated: bool
    columns: list[str]
    rows: list[int]
    direction: list[float]


class Shown(Record):
    """Sentences and a table, at a prompt or in a notebook."""

    def _shown(self) -> tuple[list[str], list[list[str]]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        sentences, rows = self._shown()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join(sentences + ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows])

    def _repr_html_(self) -> str:
        sentences, rows = self._shown()
        cells = ("".join(f'<td style="text-align:left">{html.escape(cell)}</td>' for cell in row) for row in rows)
        table = "".join(f"<tr>{row}</tr>" for row in cells)
        return "".join(f"<p>{html.escape(sentence)}</p>" for sentence in sentences) + f"<table>{table}</table>"


class Result(Shown):
    """What is proved near one point. `statement` says all of it, and of which system."""

    format: int
    status: str
    statement: str
    reason: Reason | None
    warnings: list[str]
    cluster: Cluster | None
    proved: Proved | None
    method: str
    variables: list[str]
    parameters: list[str]
    equations: list[str]
    corank_trace: list[int]
    steps: list[Step]
    perturbed_system: PerturbedSystem | None
    augmented_system: AugmentedSystem | None
    inclusion: Inclusion | None
    dual_basis: DualBasis | None
    witness: dict[str, Any] | None
    overlaps: int | None

    def _shown(self) -> tuple[list[str], list[list[str]]]:
        sentences = [self.statement, *([self.reason.message] if self.reason else [])]
        groups = {"box of x": self.inclusion.x} if self.inclusion else {}
        if self.inclusion and self.parameters:
            groups["parameters"] = self.inclusion.b
        if self.cluster:
            groups |= {"inner box": self.cluster.inner, "outer box": self.cluster.outer}
        rows = [
            [title * (not i), repr(box)] for title, boxes in groups.items() for i, box in enumerate(boxes[:MOST_ROWS])
        ]
        if len(self.variables) > MOST_ROWS:
            sentences.append(f"Only the first {MOST_ROWS} variables are shown.")
        return sentences + [f"Warning: {warning}" for warning in self.warnings], rows

    def _row(self) -> list[str]:
        if not self.proved or not self.inclusion:
            return [self.status, "", "", self.reason.message if self.reason else ""]
        middles = ((box.name, box.middle) for box in self.inclusion.x[:6])
        near = ", ".join(f"{name}={z if z.imag else z.real:.10g}" for name, z in middles)
        whose = "given" if self.proved.unperturbed or self.parameters else "nearby"
        count = str(self.cluster.count) if self.cluster else "?"
        return [f"{self.status} in {whose} system", count, "yes" if self.proved.real else "", near]


class Summary(Record):
    """The counts of roots are proved lower bounds for the given system."""

    points: int
    singular: int
    regular: int
    not_verified: int
    nearby_only: int | None
    not_proved_isolated: int | None
    distinct: int
    real: int
    positive: int | None
    with_multiplicity: int | None
    complete: bool | None


class Paths(Record):
    total: int
    at_infinity: int
    unresolved: int


class Batch(Shown):
    """The results for a list of points, or of a solve."""

    results: list[Result]
    summary: Summary
    statement: str | None
    paths: Paths | None
    warnings: list[str]

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __getitem__(self, index: int) -> Result:
        return self.results[index]

    def _shown(self) -> tuple[list[str], list[list[str]]]:
        sentences = [self.statement or f"{len(self)} results.", *(f"Warning: {warning}" for warning in self.warnings)]
        sentences += [f"Only the first {MOST_ROWS} results are shown."] * (len(self) > MOST_ROWS)
        rows = [[str(index), *result._row()] for index, result in enumerate(self.results[:MOST_ROWS])]
        return sentences, [["#", "status", "roots of the given system", "real", "near"], *rows]


class Verdict(Record):
    """Whether a stored result was proved again. An invalid one was changed, or could not be confirmed."""

    valid: bool
    reason: str | None

    def __bool__(self) -> bool:
        return self.valid


def from_json(text: str | bytes) -> Result | Batch:
    """A stored result or batch. Nothing in it is believed until `check` says so."""
    try:
        fields = json.loads(text)
        return Batch(fields) if "summary" in fields else Result(fields | {"status": fields["status"]})
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"the text is not the JSON of a result or a batch ({error!r})") from None
