"""The calls, which are the same in this process and on a service."""

import json
import warnings
from abc import ABC, abstractmethod
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlencode

from ._diagram import Diagram
from ._errors import InputError
from ._request import Request, encoded, rows_of, size_of
from ._results import Batch, Result, Verdict

Answer = TypeVar("Answer", Result, Batch, Diagram)


class Calls(ABC):
    """`equations` are strings, SymPy's expressions or equations, one of NumPy's polynomials, or a function as for
    `fsolve`. A point is a sequence in the order of `variables`, or a mapping from names or symbols. `options` are the
    other fields of a request: `variables`, `constants`, `uncertainty`, `digits`, `far`, `detail` and so on."""

    @abstractmethod
    def _call(self, route: str, files: list[bytes], query: str = "", progress: bool | None = None) -> Any:
        """The route's answer to one JSON body, or to one or two files."""

    def _many(self, route: str, fields: dict[str, Any], executor: Any, progress: bool | None) -> Any:
        """The same for a request that may be long."""
        if executor is not None:
            raise InputError("a service spreads its own work, and takes no `executor`")
        if "max_region_work" in fields:
            raise InputError("a service has its own limit on work, and takes no `max_region_work`")
        return self._call(route, [encoded(fields)], progress=progress)

    def verify(self, equations: Any, point: Any, **options: Any) -> Result:
        """Proves what it can about a root near `point`, or with `far=True` wherever that leads. A result that is
        `not_verified` claims nothing."""
        request = Request(equations, options, size_of(point))
        start = request.point(point)
        request.confirm_before([start])
        answer = self._call("verify", [encoded(request.fields | {"point": start})])
        result = Result(answer, request.names.shown())
        doubt_assumptions(request, [result])
        return finished(result, request)

    def verify_batch(
        self, equations: Any, points: Any, *, executor: Any = None, progress: bool | None = None, **options: Any
    ) -> Batch:
        """Verifies each of `points`, such as the rows of an array, and adds up what they prove. `executor` is a
        `concurrent.futures.Executor` to do the work."""
        rows = rows_of(points)
        request = Request(equations, options, size_of(rows[0]) if rows else None)
        starts = request.points(rows)
        request.confirm_before(starts)
        answer = self._many("batch", request.fields | {"points": starts}, executor, progress)
        batch = Batch(answer, request.names.shown())
        doubt_assumptions(request, batch.results)
        return finished(batch, request)

    def verify_file(
        self, path: str | PathLike[str], points: str | PathLike[str] | None = None, **options: Any
    ) -> Batch:
        """Verifies the points in a solver's file, or those in a second file."""
        files = [Path(name).read_bytes() for name in (path, points) if name is not None]
        progress = options.pop("progress", None)
        flat = {name: ",".join(value) if isinstance(value, list | tuple) else value for name, value in options.items()}
        query = {name: json.dumps(value) if isinstance(value, bool) else value for name, value in flat.items()}
        return Batch(self._call("batch", files, urlencode({k: v for k, v in query.items() if v is not None}), progress))

    def solve(
        self,
        equations: Any,
        variables: Any = None,
        *,
        executor: Any = None,
        progress: bool | None = None,
        **options: Any,
    ) -> Batch:
        """All isolated roots, or with `within` or `constraints` all real roots there. Only `complete` says that none is
        missing."""
        request = Request(equations, options | {"variables": variables})
        request.honour_assumptions()
        request.confirm_before(None)
        answer = self._many("solve", request.fields, executor, progress)
        return finished(Batch(answer, request.names.shown()), request)

    def diagram(
        self,
        equations: Any,
        variables: Any = None,
        *,
        vary: Any,
        executor: Any = None,
        progress: bool | None = None,
        **options: Any,
    ) -> Diagram:
        """The real roots for every value of one parameter, such as `vary={"a": (-1, 1)}`. With `rates=True`,
        equation k is the rate of variable k. A function has an argument of the parameter's name."""
        request = Request(equations, options | {"variables": variables, "vary": vary})
        request.honour_assumptions()
        request.confirm_before(None)
        answer = self._many("diagram", request.fields, executor, progress)
        return finished(Diagram(answer, request.names.shown()), request)

    def check(
        self,
        result: Result | Batch | Diagram,
        equations: Any = None,
        *,
        max_region_work: int | None = None,
        **system: Any,
    ) -> Verdict:
        """Proves a stored result again: of `equations` if they are given, and otherwise of the system that it names.
        Of one result of a batch, it leaves out `overlaps` and `inside`, which only the batch can show."""
        stored = {name: value for name, value in result.to_dict().items() if name not in ("overlaps", "inside")}
        named = next(iter(stored.get("results", ())), stored)
        if equations is None:
            # Before format 3, an empty batch is about no system, so any will do.
            fields = {"equations": named.get("equations", ["x"]), "variables": named.get("variables")}
            if isinstance(result, Diagram):
                fields |= {key: stored[key] for key in ("within", "constraints")}
        else:
            if isinstance(result, Diagram):
                system.setdefault("vary", {result.parameter: result.vary})
            request = Request(equations, system, len(named.get("variables", ())) or None, named.get("format", 0) >= 4)
            confirm_roots(request, result)
            if "within" in system or "constraints" in system:
                request.honour_assumptions()
            fields = request.fields
        fields |= {"result": stored} | ({} if max_region_work is None else {"max_region_work": max_region_work})
        return Verdict(self._many("check", fields, None, None))


def doubt_assumptions(request: Request, results: list[Result]) -> None:
    """Notes each of SymPy's assumptions that a root is not proved to meet."""
    shown = request.names.shown()
    for name, kinds in request.assumptions.items():
        boxes = [box for result in results if result.inclusion for box in result.inclusion.x]
        own = [box for box in boxes if box.name == shown.get(name, name)]
        if doubted := {kind for kind in kinds if not all(box._is(kind) for box in own)}:
            request.warn_of(name, doubted, "which is not proved of every root here")


def confirm_roots(request: Request, answer: Result | Batch | Diagram) -> None:
    """Compares a function with its equations at each root, or in the middle of each branch."""
    if request.trace is not None and isinstance(answer, Diagram):
        middles = (branch.points[len(branch.points) // 2] for branch in answer.branches)
        request.trace.confirm_branches([[*x, value] for value, *x in middles])
    elif request.trace is not None and not isinstance(answer, Diagram):
        results = answer.results if isinstance(answer, Batch) else [answer]
        roots = [result.point for result in results if result.inclusion]
        request.trace.confirm_roots([root for root in roots if len(root) == len(request.trace.variables)])


def finished(answer: Answer, request: Request) -> Answer:
    confirm_roots(request, answer)
    for warning in request.warnings:
        warnings.warn(warning, stacklevel=3)
    answer.warnings += request.warnings
    return answer
