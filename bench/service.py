"""Batches, jobs and load. Each function gives the rows of a table, headings first."""

import json
import re
import socket
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from http.client import HTTPConnection

import systems
from proofs import Table, ms
from server import Json, Server, serving

# Sends one request over and over, and prints the count of each status.
WRK_SCRIPT = """
wrk.method, wrk.body, counts = "POST", [==[%s]==], {}
local threads = {}
function setup(thread) table.insert(threads, thread) end
function response(status) counts[status] = (counts[status] or 0) + 1 end
function done(summary, latency)
  for status, count in pairs(threads[1]:get("counts")) do print("status", status, count) end
  print("latency", latency:percentile(50), latency:percentile(99))
end
"""


def _finished(server: Server, job: Json) -> tuple[float, Json]:
    """The seconds from its submission to its end on disk, and the job."""
    while not (job := server.json(f"/v1/jobs/{job['id']}?wait=60"))["finished_at"]:
        pass
    return _between(job, "created_at", "finished_at"), job


def _between(job: Json, earlier: str, later: str) -> float:
    return (datetime.fromisoformat(job[later]) - datetime.fromisoformat(job[earlier])).total_seconds()


def batch() -> Table:
    yield ["Points", "Route", "One core, ms", "All cores, ms", "Ratio", "Peak MB"]
    for points, route in [(1_000, "batch"), (10_000, "batch"), (1_000, "jobs"), (10_000, "jobs"), (100_000, "jobs")]:
        request = systems.paper()["Ojika1"].batch(points)
        times: dict[int | None, list[float]] = {1: [], None: []}
        for cores in [1, None] * (15 if route == "batch" else 3):
            with serving(cores=cores) as server:
                seconds, answer = server.call(f"/v1/{route}", request)
                result = json.loads(answer)
                if route == "jobs":
                    seconds, job = _finished(server, result)
                    result = job["result"]
                assert result["summary"]["singular"] == points
                times[cores].append(seconds)
                peak = server.megabytes()
        one, every = map(statistics.median, times.values())
        yield [points, f"`/v1/{route}`", ms(one), ms(every), f"{one / every:.2f}", f"{peak:.0f}"]


def jobs() -> Table:
    """On SQLite, or on the database of VISS_DATABASE_URL."""
    yield ["Measure", "Median, ms", "Most, ms"]
    ojika, starts, takeovers = systems.paper()["Ojika1"], [], []
    with serving() as server:
        for seed in range(50):
            time.sleep(0.137)
            _, job = _finished(server, server.json("/v1/jobs", ojika.request(seed)))
            starts.append(_between(job, "created_at", "started_at"))
    yield ["From submission to start, when idle", ms(statistics.median(starts)), ms(max(starts))]
    for _ in range(3):
        with serving() as dying:
            path = "/v1/jobs/" + dying.json("/v1/jobs", systems.paper()["KSS"].batch(4))["id"]
            while dying.json(path)["status"] != "running":
                time.sleep(0.01)
            with serving("--database-url", dying.database_url) as living:
                dying.process.kill()
                killed = time.perf_counter()
                while living.json(path)["attempts"] < 2:
                    time.sleep(0.02)
                takeovers.append(time.perf_counter() - killed)
                _finished(living, living.json(path))
    yield ["From a replica's death to the takeover", ms(statistics.median(takeovers)), ms(max(takeovers))]


def _wrk(server: Server, path: str, request: Json, connections: int, seconds: int) -> "subprocess.Popen[str]":
    with tempfile.NamedTemporaryFile("w", dir=server.folder, delete=False) as script:
        script.write(WRK_SCRIPT % json.dumps(request))
    flags = ["-t1", f"-c{connections}", f"-d{seconds}", "--timeout=30", f"-s{script.name}"]
    return subprocess.Popen(["wrk", *flags, f"http://{server.address}{path}"], stdout=subprocess.PIPE, text=True)


def _outcome(wrk: "subprocess.Popen[str]") -> tuple[dict[str, int], list[float]]:
    """The count of each status, and the seconds of p50 and p99."""
    printed = wrk.communicate()[0]
    assert "Socket errors" not in printed, printed
    counts = {status: int(count) for status, count in re.findall(r"status\t(\d+)\t(\d+)", printed)}
    return counts, [int(microseconds) / 1e6 for microseconds in printed.split()[-2:]]


def load() -> Table:
    yield ["Connections", "Requests a second", "p50, ms", "p99, ms"]
    with serving() as server:
        for connections in (1, 4, 32):
            counts, latencies = _outcome(
                _wrk(server, "/v1/verify", systems.paper()["Ojika1"].request(0), connections, 10)
            )
            assert list(counts) == ["200"]
            yield [connections, counts["200"] // 10, *map(ms, latencies)]


def overload() -> Table:
    """Four times as many connections as there are workers and places to wait, a quarter of them for jobs."""
    yield ["Seconds", "Resident MB", "`/healthz` p50, ms", "`/healthz` most, ms"]
    request, capacity = systems.paper()["cyclic9"].request(0), 3 + 64
    with serving("--workers", "3", "--max-waiting", "64") as server:
        clients = [
            _wrk(server, "/v1/verify", request, 3 * capacity, 60),
            _wrk(server, "/v1/jobs", request, capacity, 60),
        ]
        began = time.perf_counter()
        for until in range(10, 61, 10):
            probes = []
            while time.perf_counter() - began < until:
                probes.append(server.call("/healthz")[0])
                time.sleep(0.1)
            yield [until, f"{server.megabytes('VmRSS'):.0f}", ms(statistics.median(probes)), ms(max(probes))]
        for client in clients:
            yield ["Statuses", ", ".join(f"{n} × {status}" for status, n in _outcome(client)[0].items()), "", ""]


def _post(server: Server, path: str, body: bytes) -> str:
    """On a connection of its own. Gives the status, and for a job how it ended."""
    connection = HTTPConnection(server.address)
    connection.request("POST", path, body)
    answer = connection.getresponse()
    if answer.status != 202:
        while answer.read(1 << 20):
            pass
        return str(answer.status)
    job = json.load(answer)
    while not job.get("finished_at"):
        time.sleep(0.5)
        connection.request("GET", "/v1/jobs?limit=1")
        job = json.load(connection.getresponse())["jobs"][0]
    return f"job {job['status']}"


def _slow_readers(server: Server) -> str:
    outcome = _post(server, "/v1/jobs", json.dumps(systems.paper()["Ojika1"].batch(250_000)).encode())
    listing = HTTPConnection(server.address)
    listing.request("GET", "/v1/jobs")
    path, readers = "/v1/jobs/" + json.load(listing.getresponse())["jobs"][0]["id"], []
    for _ in range(4):
        readers.append(HTTPConnection(server.address))
        readers[-1].request("GET", path)
    answers = [reader.getresponse() for reader in readers]
    for _ in range(50):
        time.sleep(0.1)
        assert all(answer.read(100_000) for answer in answers)
    return f"{outcome}, {int(answers[0].getheader('content-length', '0')) // 10**6} MB"


def _half_headers(server: Server) -> str:
    host, port = server.address.split(":")
    held = [socket.create_connection((host, int(port))) for _ in range(1030)]
    for connection in held:
        connection.sendall(b"GET /healthz HTTP/1.1\r\nHo")
    return _post(server, "/v1/verify", json.dumps(systems.paper()["Ojika1"].request(0)).encode())


def memory() -> Table:
    """Each on a new server with the default settings, with a small request beside it ten times a second."""

    def posting(path: str, **request: object) -> Callable[[Server], str]:
        return lambda server: _post(server, path, json.dumps(request, separators=(",", ":")).encode())

    yield ["Request", "Outcome", "Seconds", "Peak MB", "Slowest small request, ms"]
    deep = {"equations": ["x-y^2-y", "x^50"], "points": [[1e-9, 1e-9]] * 250_000, "augmented_system": True}
    trials = {
        "250,000 points of a fiftyfold root, with `augmented_system`": posting("/v1/jobs", **deep),
        "Four slow readers of a job of 250,000 triple roots": _slow_readers,
        "60 MB of points": posting("/v1/batch", equations=["x"], points=[[1]] * 15_000_000),
        "One point of 60 MB": posting("/v1/batch", equations=["x"], points=[[1] * 30_000_000]),
        "A file of 60 MB of points": lambda server: _post(server, "/v1/batch", b"x - 1\n\n" + b"1\n" * 30_000_000),
        "250,000 points of `(10001/10000)^4000`": posting(
            "/v1/batch", equations=["x - 1"], points=[["(10001/10000)^4000"]] * 250_000
        ),
        "1,030 connections with half a header": _half_headers,
    }
    small = json.dumps(systems.paper()["Ojika1"].request(0)).encode()
    for name, trial in trials.items():
        with serving() as server, ThreadPoolExecutor() as threads:
            began, running, waits = time.perf_counter(), threads.submit(trial, server), [0.0]
            while not running.done():
                sent = time.perf_counter()
                assert _post(server, "/v1/verify", small) == "200"
                waits.append(time.perf_counter() - sent)
                time.sleep(0.1)
            yield [
                name,
                running.result(),
                f"{time.perf_counter() - began:.0f}",
                f"{server.megabytes():.0f}",
                ms(max(waits)),
            ]
