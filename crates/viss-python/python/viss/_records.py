"""Objects of the JSON as Python objects. Each keeps its JSON whole."""

import html
import json
import types
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

from ._errors import InputError
from ._numbers import is_sympy, number_text

LEFT = 'style="text-align:left"'
fields_of: Callable[[type], dict[str, Any]] = cache(get_type_hints)


def typed(value: Any, kind: Any, names: Mapping[str, str] | None) -> Any:
    if get_origin(kind) is types.UnionType:
        return None if value is None else typed(value, get_args(kind)[0], names)
    if get_origin(kind) is list:
        return [typed(entry, get_args(kind)[0], names) for entry in value or []]
    return kind(value, names) if get_origin(kind) is None and issubclass(kind, Record) else value


class Record:
    """An object of the JSON. A field that it lacks is None, or an empty list. `names` has the user's own for any
    variable that the JSON must spell another way."""

    def __init__(self, fields: dict[str, Any], names: Mapping[str, str] | None = None) -> None:
        self._fields = fields
        for name, kind in fields_of(type(self)).items():
            setattr(self, name, typed(fields.get(name.rstrip("_")), kind, names))
        if names and "name" in fields:
            vars(self)["name"] = names.get(fields["name"], fields["name"])
        if names and "variables" in fields:
            vars(self)["variables"] = [names.get(name, name) for name in fields["variables"]]

    def to_dict(self) -> dict[str, Any]:
        return dict(json.loads(self.to_json()))

    def to_json(self) -> str:
        return json.dumps(self._fields, ensure_ascii=False, separators=(",", ":"))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._fields == other._fields

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in fields_of(type(self)))
        return f"{type(self).__name__}({shown})"


def is_between(value: Any, lo: Fraction, hi: Fraction) -> bool:
    try:
        if is_sympy(value) and not value.is_Float:
            return bool(value >= lo) and bool(value <= hi)
        text = value if isinstance(value, str) else number_text(value, "the value")
        return text.lower().lstrip("+-") not in ("nan", "inf", "infinity") and lo <= Fraction(text) <= hi
    except (TypeError, ValueError):
        raise InputError(f"`{value}` cannot be compared with a box") from None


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
        """Exact. As in a request, a float stands for the shortest decimal that reads back as it."""
        if not is_sympy(value) and not isinstance(value, str) and not hasattr(value, "imag"):
            raise InputError(f"a {type(value).__name__} is not a number")
        parts = (
            (value, 0)
            if isinstance(value, str)
            else value.as_real_imag()
            if is_sympy(value)
            else (value.real, value.imag)
        )
        return all(is_between(part, *map(Fraction, side)) for side, part in zip((self.re, self.im), parts, strict=True))

    def _is(self, kind: str) -> bool:
        """Whether all of it meets this assumption of SymPy's."""
        lo, hi = map(Fraction, self.re)
        signs = {"positive": lo > 0, "negative": hi < 0, "nonnegative": lo >= 0, "nonpositive": hi <= 0}
        others = {"real": True, "nonzero": lo * hi > 0, "rational": lo == hi, "integer": lo == hi == int(lo)}
        return lo == hi == 0 if kind == "imaginary" else self.im == ["0", "0"] and (signs | others)[kind]

    def __repr__(self) -> str:
        return f"{self.name} ∈ [{', '.join(self.re)}]" + (
            "" if self.im == ["0", "0"] else f" + [{', '.join(self.im)}]i"
        )


class Shown(Record):
    """The question, and then sentences and a table, at a prompt or in a notebook."""

    def _shown(self) -> tuple[list[str], list[list[str]]]:
        raise NotImplementedError

    def _reading(self) -> list[tuple[str, list[str]]]:
        """The question as it was understood: titles, each with its lines."""
        raise NotImplementedError

    def _question(self) -> list[tuple[str, str]]:
        return [
            (f"{title}:" * (not place), line) for title, lines in self._reading() for place, line in enumerate(lines)
        ]

    def __repr__(self) -> str:
        sentences, rows = self._shown()
        sentences = [f"{title:11} {line}" for title, line in self._question()] + sentences
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join(sentences + ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows])

    def _repr_html_(self) -> str:
        sentences, rows = self._shown()
        tags = ["th" if row[0] == "#" else "td" for row in rows]
        cells = (
            "".join(f"<{tag} {LEFT}>{html.escape(cell)}</{tag}>" for cell in row)
            for tag, row in zip(tags, rows, strict=True)
        )
        table = "".join(f"<tr>{row}</tr>" for row in cells)
        question = "".join(
            f"<tr><th {LEFT}>{title}</th><td {LEFT}><code>{html.escape(line)}</code></td></tr>"
            for title, line in self._question()
        )
        paragraphs = "".join(f"<p>{html.escape(sentence)}</p>" for sentence in sentences)
        return f"<table>{question}</table>{paragraphs}<table>{table}</table>"
