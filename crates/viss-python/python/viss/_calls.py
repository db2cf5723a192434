"""The calls, which are the same in this process and on a service."""

import json
from abc import ABC, abstractmethod
from os import PathLike
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from . import _native
from ._convert import point_of, points_of, system_of
from ._errors import InputError
from ._results import Batch, Result, Verdict


def encoded(request: dict[str, Any]) -> bytes:
    def plain(value: Any) -> Any:
        if isinstance(value, set | frozenset):
            return sorted(value)
        try:
            return value.tolist() if hasattr(value, "tolist") else float(value)
        except TypeError:
            raise InputError(f"an option is a {type(value).__name__}, which is not a number") from None

    return json.dumps(request, default=plain).encode()


class Calls(ABC):
    """`equations` are strings, or SymPy's expressions or equations. A point is a sequence in the order of
    `variables`, or a mapping from names or symbols. `options` are the other fields of a request: `variables`,
    `constants`, `parameters`, `uncertainty`, `digits`, `max_distance` and so on."""

    @abstractmethod
    def _call(self, route: str, files: list[bytes], query: str = "") -> Any:
        """The route's answer to one JSON body, or to one or two files."""

    def verify(self, equations: Any, point: Any, **options: Any) -> Result:
        """Proves what it can about a root near `point`. A result that is `not_verified` claims nothing."""
        return Result(self._call("verify", [encoded(system_of(equations, options) | {"point": point_of(point)})]))

    def verify_batch(self, equations: Any, points: Any, **options: Any) -> Batch:
        """Verifies each of `points`, such as the rows of an array, and adds up what they prove."""
        return Batch(self._call("batch", [encoded(system_of(equations, options) | {"points": points_of(points)})]))

    def verify_file(
        self, path: str | PathLike[str], points: str | PathLike[str] | None = None, **options: Any
    ) -> Batch:
        """Verifies the points in a solver's file, or those in a second file."""
        files = [Path(name).read_bytes() for name in (path, points) if name is not None]
        flat = {name: ",".join(value) if isinstance(value, list | tuple) else value for name, value in options.items()}
        query = {name: json.dumps(value) if isinstance(value, bool) else value for name, value in flat.items()}
        return Batch(self._call("batch", files, urlencode({k: v for k, v in query.items() if v is not None})))

    def solve(self, equations: Any, **options: Any) -> Batch:
        """The isolated roots of a polynomial system. Only `summary.complete` says that none is missing."""
        return Batch(self._call("solve", [encoded(system_of(equations, options))]))

    def check(self, result: Result | Batch, equations: Any = None, **system: Any) -> Verdict:
        """Proves a stored result again: of `equations` if they are given, and otherwise of the system that it names."""
        if equations is None:
            # An empty batch is about no system, so any will do.
            first = next(iter(result), None) if isinstance(result, Batch) else result
            equations, system = (first.equations, {"variables": first.variables}) if first else (["x"], {})
        return Verdict(self._call("check", [encoded(system_of(equations, system) | {"result": result.to_dict()})]))


class InProcess(Calls):
    """Other threads run meanwhile, and Ctrl-C stops it."""

    def _call(self, route: str, files: list[bytes], query: str = "") -> Any:
        try:
            answer = _native.call(route, query, files)
        except ValueError as refusal:
            raise InputError(str(refusal)) from None
        return json.loads(answer)
