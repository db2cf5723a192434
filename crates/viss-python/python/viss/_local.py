"""The calls in this process, which can spread their work over an executor."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any

from . import _native
from ._calls import Calls
from ._errors import Error, InputError
from ._progress import Progress
from ._request import encoded

# A list goes to an executor in about this many parts: enough to keep a cluster busy, and few beside the work.
PARTS = 96


@lru_cache(maxsize=2)
def prepared(route: str, body: bytes) -> _native.Prepared:
    """A worker reads the request and plans its paths once for all its tasks."""
    return _native.Prepared(route, "", [body])


def on_a_worker(version: str, request: tuple[str, bytes] | None, task: bytes) -> bytes:
    """Does one task of the route and body in `request`, or with none verifies a part of a list."""
    if version != _native.__version__:
        raise Error(f"a worker has VISS {_native.__version__}, and the caller has {version}")
    return (
        _native.Prepared("batch", "", [task]).results_alone() if request is None else prepared(*request).perform(task)
    )


def spread(
    executor: Any, request: tuple[str, bytes] | None, tell: Callable[[float], None], tasks: list[bytes]
) -> list[bytes]:
    futures = []
    try:
        # One at a time, so that an interrupt finds those that have been sent.
        for task in tasks:
            futures.append(executor.submit(on_a_worker, _native.__version__, request, task))
        outcomes = []
        for future in futures:
            outcomes.append(future.result())
            tell(len(outcomes) / len(tasks))
        return outcomes
    finally:
        for future in futures:
            if not future.done():
                future.cancel()


class InProcess(Calls):
    """Other threads run meanwhile, and Ctrl-C stops it."""

    def _call(self, route: str, files: list[bytes], query: str = "", progress: bool | None = None) -> Any:
        with refusals():
            work = _native.Prepared(route, query, files)
            with Progress(work.steps(), progress) as bar:
                return json.loads(work.answer(bar))

    def _many(self, route: str, fields: dict[str, Any], executor: Any, progress: bool | None) -> Any:
        limit = fields.get("max_region_work")
        if limit is not None and not (type(limit) is int and 0 <= limit < 1 << 32):
            raise InputError("`max_region_work` must be a whole number of units, from 0 to four thousand million")
        fields = {name: value for name, value in fields.items() if name != "max_region_work"}
        body = encoded(fields)
        executor = executor.get_executor() if hasattr(executor, "get_executor") else executor
        with refusals():
            if route == "check":
                return json.loads(_native.check(body, limit))
            work = _native.Prepared(route, "", [body], limit)
            with Progress(work.steps(), progress) as bar:
                if executor is None:
                    return json.loads(work.answer(bar))
                if route != "batch":
                    return json.loads(work.answer(bar, partial(spread, executor, (route, body), lambda _: None)))
                points = fields["points"]
                length = len(points) // PARTS + 1
                parts = [encoded(fields | {"points": points[at : at + length]}) for at in range(0, len(points), length)]
                outcomes = spread(executor, None, lambda share: bar(round(share * len(points))), parts)
                return json.loads(work.answer(parts=outcomes))


@contextmanager
def refusals() -> Iterator[None]:
    try:
        yield
    except ValueError as refusal:
        raise InputError(str(refusal)) from None
