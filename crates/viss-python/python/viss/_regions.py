"""What is proved of a region. Its attributes follow the JSON."""

from ._records import Record


class RootCount(Record):
    min: int
    max: int | None


def interval(ends: list[str | None]) -> str:
    return f"[{ends[0] or '-inf'}, {ends[1] or 'inf'}]"


class Side(Record):
    name: str
    re: list[str | None]
    im: list[str | None] | None


class Unresolved(Record):
    """A box whose roots are not among the results. If it is `described`, the periods or the stretches have them."""

    box: list[Side]
    reason: str
    described: bool | None

    def __str__(self) -> str:
        sides = (
            f"{side.name} in {interval(side.re)}" + (f" + {interval(side.im)}i" if side.im else "") for side in self.box
        )
        return f"Unresolved: {', '.join(sides)}. {self.reason}"


class Period(Record):
    """The roots repeat when `variable` is moved by `length`. The results are those from `from_` to `to`."""

    variable: str
    length: str
    from_: str
    to: str
    includes_from: bool


class Stretch(Record):
    """Every point of the region from `from_` to `to` is a root, but for those in `except_`. None is no end."""

    from_: str | None
    to: str | None
    except_: list[str]


class Region(Record):
    """Every root in the region lies in a result's `cluster.inner`, or in an `unresolved` box. They are the real ones,
    or with `imaginary` the complex ones. With periods or stretches, `listed` counts those among the results."""

    complete: bool | None
    roots: RootCount
    listed: RootCount | None
    periods: list[Period]
    stretches: list[Stretch]
    unresolved: list[Unresolved]
    within: dict[str, list[str | None]]
    imaginary: dict[str, list[str | None]] | None
    constraints: list[str]

    def _described(self) -> str:
        def bounds(name: str, lower: str | None, upper: str | None) -> str:
            if lower and upper:
                return f"{lower} <= {name} <= {upper}"
            return f"{name} >= {lower}" if lower else f"{name} <= {upper}"

        if self.imaginary:
            parts = (("Re", self.within), ("Im", self.imaginary))
            sides = (bounds(f"{part} {name}", *ends[name]) for name in self.within for part, ends in parts)
            return f"complex numbers with {', '.join(sides)}"
        conditions = [bounds(name, *ends) for name, ends in self.within.items() if any(ends)] + self.constraints
        return f"real numbers with {', '.join(conditions)}" if conditions else "all real numbers"
