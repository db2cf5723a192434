"""A diagram: the real roots for every value of one parameter. Its attributes follow the JSON."""

import math
from typing import Any

from . import _native
from ._errors import InputError
from ._records import Record, Shown
from ._regions import Region
from ._results import Reading, system_lines

# How matplotlib draws a branch by its stability, and an event by its kind.
LINES = {
    "root": {"color": "#1a56b0"},
    "stable": {"color": "#1a56b0"},
    "unstable": {"color": "#c2410c", "linestyle": "--"},
    "stability not proved": {"color": "#666666", "linestyle": ":"},
}
MARKS = {
    "fold": {"marker": "o", "color": "#111111", "label": "fold"},
    "singular": {"marker": "D", "color": "#7c3aed", "label": "singular root"},
    "hopf": {"marker": "s", "color": "#047857", "label": "Hopf point"},
    "edge": {"marker": "^", "color": "#666666", "label": "at the edge"},
}
# Points within this share of an undecided stretch set no scale, since a root may escape there.
NEAR_AN_ESCAPE = 0.06


def middle(bounds: list[str]) -> float:
    return float(bounds[0]) / 2 + float(bounds[1]) / 2


class Range(Record):
    """For every value from `from_` to `to` there are exactly `roots` real roots, all simple; `stable` are stable."""

    from_: str
    to: str
    roots: int
    stable: int | None


class Extent(Record):
    name: str
    re: list[str]


class Event(Record):
    """A root of this `kind` is proved to be in the boxes. `exact` is the parameter's value, where that is known."""

    kind: str
    parameter: list[str]
    exact: str | None
    x: list[Extent]

    @property
    def value(self) -> float:
        """The middle of the parameter's box. It is no bound."""
        return middle(self.parameter)


class Branch(Record):
    """Each of `points` is the parameter and then the variables. They prove nothing."""

    range: int
    stable: bool | None
    points: list[list[float]]


class Undecided(Record):
    from_: str
    to: str
    reason: str


class Diagram(Shown):
    """Between two `ranges` nothing is counted. A notebook shows the picture."""

    statement: str
    variables: list[str]
    parameter: str
    vary: list[str]
    rates: bool
    equations: list[str]
    reading: Reading | None
    ranges: list[Range]
    events: list[Event]
    branches: list[Branch]
    undecided: list[Undecided]
    warnings: list[str]

    def _index(self, variable: Any) -> int:
        if variable is not None and str(variable) not in self.variables:
            raise InputError(f"`{variable}` is not among the diagram's variables: {', '.join(self.variables)}")
        return 0 if variable is None else self.variables.index(str(variable))

    def svg(self, variable: Any = None) -> str:
        """The picture, with `variable` upward, or the first."""
        return _native.picture(self.to_json().encode(), self._fields["variables"][self._index(variable)])

    def to_dataframe(self) -> Any:
        """A row for each point of a branch: the parameter, the variables, the branch, and for rates its stability."""
        import pandas

        own = [(index, branch, point) for index, branch in enumerate(self.branches) for point in branch.points]
        frame = pandas.DataFrame([point for _, _, point in own], columns=[self.parameter, *self.variables])
        about: dict[str, Any] = {"branch": [index for index, _, _ in own]}
        if self.rates:
            about["stable"] = pandas.array([branch.stable for _, branch, _ in own], dtype="boolean")
        return pandas.concat([frame, pandas.DataFrame(about)], axis=1)

    def plot(self, variable: Any = None, ax: Any = None) -> Any:
        """Draws it with matplotlib, on `ax` or on new axes, and returns those."""
        try:
            from matplotlib import pyplot
        except ImportError:
            raise InputError("`plot` needs matplotlib; `svg()` gives the picture without it") from None
        index, ax = self._index(variable), ax or pyplot.subplots()[1]
        for branch in self.branches:
            kind = {True: "stable", False: "unstable", None: "stability not proved" if self.rates else "root"}
            heights = [point[index + 1] for point in branch.points]
            label = kind[branch.stable]
            ax.plot([point[0] for point in branch.points], heights, label=label, **LINES[label])
        for event in self.events:
            ax.plot(event.value, middle(event.x[index].re), linestyle="", **MARKS[event.kind])
        for stretch in self.undecided:
            ax.axvspan(float(stretch.from_), float(stretch.to), color="#888888", alpha=0.3, label="undecided")
        ax.set(xlabel=self.parameter, ylabel=self.variables[index], xlim=list(map(float, self.vary)))
        self._fit(ax, index)
        handles, labels = ax.get_legend_handles_labels()
        keys = dict(zip(labels, handles, strict=True))
        ax.legend(keys.values(), keys.keys())
        return ax

    def _fit(self, ax: Any, index: int) -> None:
        ends = [float(end) for stretch in self.undecided for end in (stretch.from_, stretch.to)]
        near = NEAR_AN_ESCAPE * (float(self.vary[1]) - float(self.vary[0]))
        points = (point for branch in self.branches for point in branch.points)
        heights = [point[index + 1] for point in points if all(abs(point[0] - end) >= near for end in ends)]
        lo, hi = min(heights, default=math.inf), max(heights, default=-math.inf)
        if ends and lo < hi:
            ax.set_ylim(lo - (hi - lo) / 16, hi + (hi - lo) / 16)

    def _reading(self) -> list[tuple[str, list[str]]]:
        unknowns, values, equations = system_lines(self.variables, self.equations, self.reading)
        if self.rates and not any("' = " in line for line in equations[1]):
            rates = [f"{name}' = {rate} = 0" for name, rate in zip(self.variables, self.equations, strict=True)]
            equations = ("Equations", rates if len(rates) == len(equations[1]) else equations[1])
        region = Region({key: self._fields[key] for key in ("within", "constraints")} | {"roots": {}})._described()
        parameter = f"{self.parameter}, from {self.vary[0]} to {self.vary[1]}"
        return [unknowns, ("Parameter", [parameter]), values, equations, ("Region", [region])]

    def _shown(self) -> tuple[list[str], list[list[str]]]:
        sentences = [self.statement, *(f"Warning: {warning}" for warning in self.warnings)]
        sentences += [f"Undecided from {own.from_} to {own.to}. {own.reason}" for own in self.undecided]
        rows = [
            [
                str(index),
                MARKS[event.kind]["label"],
                event.exact or f"{event.value:.10g}",
                ", ".join(f"{side.name}={middle(side.re):.7g}" for side in event.x),
            ]
            for index, event in enumerate(self.events)
        ]
        return sentences, [["#", "event", self.parameter, "near"], *rows] if rows else []

    def _repr_html_(self) -> str:
        return super()._repr_html_() + self.svg()
