"""A release build of the server on loopback, and timed requests to it."""

import json
import os
import socket
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

TOP = Path(__file__).parents[1]
Json = dict[str, Any]


class Server:
    def __init__(self, process: "subprocess.Popen[str]", folder: str) -> None:
        assert process.stdout
        self.process, self.folder = process, folder
        self.database_url = os.environ.get("VISS_DATABASE_URL", f"sqlite://{folder}/viss.db")
        self.address = process.stdout.readline().strip().rpartition("/")[2]
        self.connection = HTTPConnection(self.address)
        self.connection.connect()
        self.connection.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.phases: dict[str, float] = {}

    def call(self, path: str, body: Json | None = None) -> tuple[float, bytes]:
        """The seconds of the round trip, and the answer. `phases` gets the server's own seconds."""
        data = json.dumps(body).encode() if body else None
        began = time.perf_counter()
        self.connection.request("POST" if body else "GET", path, data)
        response = self.connection.getresponse()
        answer = response.read()
        seconds = time.perf_counter() - began
        if response.status >= 300:
            raise SystemExit(f"{path}: {answer.decode()}")
        parts = (part.split(";dur=") for part in response.getheader("server-timing", "").split(", ") if part)
        self.phases = {name: float(ms) / 1000 for name, ms in parts}
        return seconds, answer

    def json(self, path: str, body: Json | None = None) -> Json:
        answer: Json = json.loads(self.call(path, body)[1])
        return answer

    def verify(self, requests: Iterable[Json]) -> tuple[float, Json]:
        """The median seconds, and the last result. Each must verify as singular."""
        times = []
        for request in requests:
            seconds, answer = self.call("/v1/verify", request)
            times.append(seconds)
            if (result := json.loads(answer))["status"] != "singular":
                raise SystemExit(f"not singular: {result['statement']} {result.get('reason')}")
        return statistics.median(times), result

    def megabytes(self, field: str = "VmHWM") -> float:
        """The peak resident memory, or with VmRSS the present."""
        lines = Path(f"/proc/{self.process.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) / 1024 for line in lines if line.startswith(field))


@contextmanager
def serving(*flags: str, cores: int | None = None) -> Iterator[Server]:
    chosen = ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores]))
    command = ["taskset", "-c", chosen, str(TOP / "target/release/viss"), "--listen", "127.0.0.1:0", *flags]
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "log"), "w") as log:
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=log, text=True) as process:
            try:
                yield Server(process, folder)
            finally:
                process.kill()
