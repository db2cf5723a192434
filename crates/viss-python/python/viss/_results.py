"""Results. Their attributes follow the JSON."""

import math
from collections.abc import Iterator
from typing import Any

from ._records import Box, Record, Shown
from ._regions import Region

# A long batch shows only its first results.
MOST_ROWS = 40
# Longer equations would push the answer out of sight.
MOST_CHARACTERS = 4000


class Multiplicity(Record):
    min: int
    max: int | None


class Proved(Record):
    """Of the root of the perturbed system, which is the given one if `unperturbed`. None is not decided."""

    real: bool | None
    isolated: bool | None
    multiplicity: Multiplicity
    unperturbed: bool | None
    dimension: int | None


class Cluster(Record):
    """The given system has exactly `count` roots in `inner`, with multiplicity, and no other in `outer`. With
    `one_root` they are all one point, which may be `real` and have `exact` coordinates. With `real_only`, as at a kink,
    only real roots are counted, and with no multiplicity."""

    count: int
    inner: list[Box]
    outer: list[Box]
    one_root: bool | None
    real: bool | None
    exact: list[str] | None
    real_only: bool | None
    uncertainty: str | None
    equations: list[str] | None
    within_errors: bool | None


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


class Reading(Record):
    """The equations with the user's own names, and what those stand for."""

    values: list[Definition]
    equations: list[str]


def system_lines(variables: list[str], equations: list[str], reading: Reading | None) -> list[tuple[str, list[str]]]:
    def whole(equation: str) -> str:
        return equation if " = " in equation and "' = " not in equation else f"{equation} = 0"

    def if_short(lines: list[str]) -> list[str]:
        return lines if sum(map(len, lines)) <= MOST_CHARACTERS else [f"{len(lines)}, too long to show here"]

    values = [f"{value.name} = {value.value}" for value in (reading.values if reading else [])]
    return [
        ("Unknowns", [", ".join(variables)] if variables else []),
        ("Values", if_short(values)),
        ("Equations", if_short([whole(equation) for equation in (reading.equations if reading else equations)])),
    ]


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


def coordinate(box: Box, exact: str) -> str:
    digits = f"{box.middle if box.middle.imag else box.middle.real:.10g}"
    is_a_number = not any(sign.isalpha() and sign != "e" or sign == "/" for sign in exact)
    return f"{box.name}={exact or digits}" if is_a_number else f"{box.name}={digits} ({exact})"


class Result(Shown):
    """What is proved near one point. `statement` says all of it, and of which system."""

    format: int
    status: str
    statement: str
    reason: Reason | None
    warnings: list[str]
    cluster: Cluster | None
    errors_left_out: bool | None
    proved: Proved | None
    stable: bool | None
    fixed: list[str]
    method: str
    variables: list[str]
    parameters: list[str]
    equations: list[str]
    reading: Reading | None
    corank_trace: list[int]
    steps: list[Step]
    perturbed_system: PerturbedSystem | None
    augmented_system: AugmentedSystem | None
    inclusion: Inclusion | None
    dual_basis: DualBasis | None
    witness: dict[str, Any] | None
    overlaps: int | None
    inside: bool | None
    detail: str | None

    @property
    def _is_own(self) -> bool:
        """Whether `proved` speaks of the user's system."""
        is_at_parameters = bool(self.parameters or self.detail and self.inclusion and self.inclusion.b)
        return self.proved is not None and bool(self.proved.unperturbed or is_at_parameters)

    @property
    def is_real(self) -> bool:
        """Whether the given system is proved to have a real root here. False claims nothing."""
        return bool(self.cluster and self.cluster.real or self._is_own and self.proved and self.proved.real)

    @property
    def point(self) -> Any:
        """The middle of the box of x as a NumPy array: of floats if `is_real`, and otherwise complex. None if
        nothing was verified. It is no bound."""
        import numpy

        if self.inclusion is None:
            return None
        middle = numpy.array([box.middle for box in self.inclusion.x])
        return middle.real.copy() if self.is_real else middle

    def _reading(self) -> list[tuple[str, list[str]]]:
        return system_lines(self.variables, self.equations, self.reading)

    def _shown(self) -> tuple[list[str], list[list[str]]]:
        sentences = [self.statement or self.status, *([self.reason.message] if self.reason else [])]
        groups = {"box of x": self.inclusion.x} if self.inclusion else {}
        if self.inclusion and self.parameters:
            groups["parameters"] = self.inclusion.b
        if self.cluster:
            groups |= {"inner box": self.cluster.inner, "outer box": self.cluster.outer}
        rows = [[title * (not i), repr(box)] for title, boxes in groups.items() for i, box in enumerate(boxes)]
        return sentences + [f"Warning: {warning}" for warning in self.warnings], rows

    def _multiplicity(self) -> str:
        if self.cluster and self.cluster.one_root:
            return "not claimed" if self.cluster.real_only else str(self.cluster.count)
        if not self.proved or not self._is_own:
            return "?"
        least, most = self.proved.multiplicity.min, self.proved.multiplicity.max
        return "not isolated" if self.proved.isolated is False else str(least) if least == most else f"at least {least}"

    def _row(self) -> list[str]:
        """Only what is proved of the given system."""
        if not self.proved or not self.inclusion:
            return ["", "", "", "", f"not verified: {self.reason.message if self.reason else ''}"]
        exact = self.cluster and self.cluster.exact or [""] * len(self.inclusion.x)
        near = ", ".join(map(coordinate, self.inclusion.x, exact))
        real = "yes" if self.is_real else "no" if self._is_own and self.proved.real is False else "?"
        remarks = {
            "only a nearby system is proved to have a root here": not self._is_own and not self.cluster,
            f"overlaps #{self.overlaps}": self.overlaps is not None,
            "at the edge, and perhaps outside": "inside" in self._fields and not self.inside,
            "nothing is proved within the errors": self.errors_left_out,
            "stable": self.stable is True,
            "not stable": self.stable is False,
        }
        count = str(self.cluster.count) if self.cluster else "?"
        return [near, count, real, self._multiplicity(), "; ".join(text for text, holds in remarks.items() if holds)]


class WithinErrors(Record):
    """Lower bounds that hold for every system within the stated errors."""

    distinct: int
    with_multiplicity: int
    complete: bool | None


class Summary(Record):
    """The counts of roots are proved lower bounds for the given system."""

    points: int
    singular: int
    regular: int
    real_only: int | None
    not_verified: int
    nearby_only: int | None
    not_proved_isolated: int | None
    distinct: int
    real: int
    not_real: int | None
    positive: int | None
    with_multiplicity: int | None
    complete: bool | None
    complete_by: str | None
    distinct_is_exact: bool | None
    within_errors: WithinErrors | None


class Paths(Record):
    total: int
    at_infinity: int
    unresolved: int
    on_curves: int | None


class Batch(Shown):
    """The results for a list of points, or of a solve."""

    results: list[Result]
    summary: Summary
    statement: str | None
    paths: Paths | None
    region: Region | None
    warnings: list[str]
    variables: list[str]
    equations: list[str]
    reading: Reading | None

    @property
    def complete(self) -> bool:
        """Whether it is proved that no root is missing, in the region if there is one. False claims nothing."""
        return bool(self.region.complete if self.region else self.summary.complete)

    @property
    def points(self) -> Any:
        """A NumPy array with each result's `point` as a row, or NaN. It is of floats if all are real."""
        import numpy

        missing = [math.nan] * len(self._variables())
        rows = [missing if (point := result.point) is None else point for result in self]
        return numpy.array(rows).reshape(len(self), len(missing))

    @property
    def real_points(self) -> Any:
        """The rows of `points` that are proved real, as floats."""
        return self.points[[index for index, result in enumerate(self) if result.is_real]].real.copy()

    def _variables(self) -> list[str]:
        return self.variables or (self[0].variables if self.results else [])

    def to_dataframe(self, details: bool = False) -> Any:
        """`points` with a column for each variable. `details` adds what is proved of the given system."""
        import pandas

        frame = pandas.DataFrame(self.points, columns=self._variables())
        if not details:
            return frame
        proved = {
            "status": [result.status for result in self],
            "roots there": pandas.array([result.cluster and result.cluster.count for result in self], dtype="Int64"),
            "proved real": [result.is_real for result in self],
        }
        return pandas.concat([frame, pandas.DataFrame(proved)], axis=1)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __getitem__(self, index: int) -> Result:
        return self.results[index]

    def _reading(self) -> list[tuple[str, list[str]]]:
        region = [self.region._described()] if self.region else ["all complex numbers"] * bool(self.paths)
        equations = self.equations or (self[0].equations if self.results else [])
        return [*system_lines(self._variables(), equations, self.reading), ("Region", region)]

    def _shown(self) -> tuple[list[str], list[list[str]]]:
        sentences = [self.statement or f"{len(self)} results.", *(f"Warning: {warning}" for warning in self.warnings)]
        sentences += [str(box) for box in (self.region.unresolved if self.region else ()) if not box.described]
        sentences += [f"Only the first {MOST_ROWS} results are shown."] * (len(self) > MOST_ROWS)
        rows = [[str(index), *result._row()] for index, result in enumerate(self.results[:MOST_ROWS])]
        return sentences, [["#", "near", "roots there", "real", "multiplicity", ""], *rows] if rows else []


class Verdict(Record):
    """Whether a stored result was proved again. An invalid one was changed, or could not be confirmed."""

    valid: bool
    reason: str | None

    def __bool__(self) -> bool:
        return self.valid
