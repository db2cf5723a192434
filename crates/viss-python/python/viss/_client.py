"""The same calls on a hosted service, and its jobs."""

import json
import time
import uuid
import warnings
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote
from urllib.request import Request, urlopen

from . import _request
from ._calls import Calls, confirm_roots
from ._errors import InputError, ServiceError
from ._stored import answer_of

# Statuses that blame the request, and those after which it can be sent again.
BAD_INPUT, TRY_AGAIN = (400, 413, 422), (429, 502, 503, 504)
# The seconds of one long poll, and of a pause that the service does not name.
LONG_POLL, PAUSE = 30, 1


class Client(Calls):
    """`patience` is the most seconds that one call spends waiting as `Retry-After` asks, or that a job waits for a
    service that is away."""

    def __init__(self, url: str, key: str | None = None, *, timeout: float = 120, patience: float = 60) -> None:
        if not url.startswith(("http://", "https://")):
            raise InputError("the URL must start with http:// or https://")
        self.url, self._key, self.timeout, self.patience = url.rstrip("/"), key, timeout, patience

    def __repr__(self) -> str:
        return f"Client({self.url!r})"

    def _send(self, method: str, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> Any:
        request, waited = Request(f"{self.url}/v1/{path}", body, headers or {}, method=method), 0.0
        if self._key:
            request.add_unredirected_header("Authorization", f"Bearer {self._key}")
        while True:
            try:
                with urlopen(request, timeout=self.timeout) as answer:
                    return json.loads(answer.read() or "null")
            except HTTPError as refusal:
                asked = refusal.headers.get("Retry-After", "")
                pause = max(int(asked) if asked.isdigit() else 0, PAUSE)
                if refusal.code not in TRY_AGAIN or waited + pause > self.patience:
                    raise exception_for(refusal) from None
                refusal.close()
            except (OSError, HTTPException, json.JSONDecodeError) as error:
                raise ServiceError(f"{self.url} gave no answer: {error}") from error
            time.sleep(pause)
            waited += pause

    def _call(self, route: str, files: list[bytes], query: str = "", progress: bool | None = None) -> Any:
        path = f"{route}?{query}" if query else route
        if len(files) == 1:
            return self._send("POST", path, files[0])
        boundary = uuid.uuid4().hex
        opening = f'--{boundary}\r\nContent-Disposition: form-data; name="file"\r\n\r\n'.encode()
        body = b"".join(opening + file + b"\r\n" for file in files) + f"--{boundary}--\r\n".encode()
        return self._send("POST", path, body, {"Content-Type": f"multipart/form-data; boundary={boundary}"})

    def submit(
        self,
        equations: Any,
        point: Any = None,
        *,
        points: Any = None,
        idempotency_key: str | None = None,
        **options: Any,
    ) -> "Job":
        """Queues a job for one `point`, for `points`, or with neither a solve, or with `vary` a diagram."""
        rows = [point] if points is None else _request.rows_of(points)
        size = _request.size_of(rows[0]) if rows and rows[0] is not None else None
        request = _request.Request(equations, options, size)
        if point is None and points is None:
            request.honour_assumptions()
        for warning in request.warnings:
            warnings.warn(warning, stacklevel=2)
        fields = request.fields | ({} if point is None else {"point": request.point(point)})
        fields |= {} if points is None else {"points": request.points(rows)}
        request.confirm_before([fields["point"]] if "point" in fields else fields.get("points"))
        headers = {"Idempotency-Key": idempotency_key or uuid.uuid4().hex}
        job = self.job(self._send("POST", "jobs", _request.encoded(fields), headers)["id"])
        job._request = request
        return job

    def job(self, id: str) -> "Job":
        """A job that was submitted earlier."""
        return Job(self, self._send("GET", f"jobs/{quote(id, safe='')}"))


class Job:
    """Its attributes are as the service last gave them."""

    id: str
    status: str
    progress: dict[str, int]

    def __init__(self, client: Client, state: dict[str, Any]) -> None:
        self._client = client
        self._request: _request.Request | None = None
        self._take(state)

    def _take(self, state: dict[str, Any]) -> None:
        self._state, self.id, self.status, self.progress = state, state["id"], state["status"], state["progress"]

    def __repr__(self) -> str:
        return f"Job({self.id!r}, {self.status}, {self.progress['done']} of {self.progress['total']})"

    def refresh(self, wait: float = 0) -> "Job":
        self._take(self._client._send("GET", f"jobs/{self.id}?wait={wait:.3f}"))
        return self

    def result(self, timeout: float | None = None) -> Any:
        """Waits for the `Result`, `Batch` or `Diagram`. Raises TimeoutError after `timeout` seconds, and ServiceError
        unless the job is done."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        away_since = None
        while self.status not in ("failed", "cancelled") and not self._state.get("result"):
            try:
                self.refresh(max(0, min(LONG_POLL, self._client.timeout / 2, deadline - time.monotonic())))
                away_since = None
            except ServiceError as error:
                # The job outlives a restart of the service.
                away_since = away_since or time.monotonic()
                if error.status is not None or time.monotonic() - away_since >= self._client.patience:
                    raise
                time.sleep(max(0, min(PAUSE, deadline - time.monotonic())))
            if self.status in ("queued", "running") and time.monotonic() >= deadline:
                raise TimeoutError(f"the job is still {self.status}")
        if self.status != "done":
            raise ServiceError(f"the job is {self.status}: {self._state.get('error') or 'it has no result'}")
        result = self._state["result"]
        names = self._request.names.shown() if self._request else {}
        answer = answer_of(result, names)
        if self._request:
            confirm_roots(self._request, answer)
        return answer

    def cancel(self) -> None:
        """Stops the job. One that has ended is deleted."""
        if state := self._client._send("DELETE", f"jobs/{self.id}"):
            self._take(state)


def exception_for(refusal: HTTPError) -> InputError | ServiceError:
    try:
        detail = str(json.load(refusal)["detail"])
    except (ValueError, KeyError, TypeError, OSError):
        detail = f"the service answered {refusal.code} {refusal.reason}"
    return InputError(detail) if refusal.code in BAD_INPUT else ServiceError(detail, refusal.code)
