"""How long proofs take. Each function gives the rows of a table, headings first."""

import json
import statistics
import subprocess
import time
from collections.abc import Iterator
from decimal import Decimal

import numpy
import peers as others
import systems
from server import TOP, serving

Table = Iterator[list[object]]


def ms(seconds: float | None) -> str:
    return "no" if seconds is None else f"{seconds * 1000:.{2 if seconds < 0.01 else 1 if seconds < 0.1 else 0}f}"


def paper() -> Table:
    yield ["System", "n", "Trace", "Radius", "Multiplicity", "Bare, ms", "Default, ms"]
    with serving() as server:
        for system in systems.paper().values():
            bare, _ = server.verify(map(system.bare, range(101)))
            default, result = server.verify(map(system.request, range(5)))
            boxes = result["inclusion"]["x"] + result["inclusion"]["b"]
            radius = max((Decimal(box[part][1]) - Decimal(box[part][0])) / 2 for box in boxes for part in ("re", "im"))
            bounds = " to ".join(map(str, sorted(set(result["proved"]["multiplicity"].values()))))
            trace, width = "→".join(map(str, result["corank_trace"])), f"{radius:.0e}" if radius else 0
            yield [system.name, len(system.variables), trace, width, bounds, ms(bare), ms(default)]


def _in_process(system: systems.System) -> float:
    lines = "".join(json.dumps(system.bare(seed)) + "\n" for seed in range(101))
    printed = subprocess.check_output([TOP / "target/release/examples/timed"], input=lines, text=True)
    return statistics.median(map(float, printed.split()))


def peers() -> Table:
    yield ["System", "Over HTTP, ms", "In one process, ms", "Macaulay2, ms", "PHCpack, ms", "Ratio, HTTP", "Ratio"]
    ratios = []
    with serving() as server:
        for system in systems.paper().values():
            theirs = [others.macaulay2(system), others.phcpack(system)]
            ours = [server.verify(map(system.bare, range(101)))[0], _in_process(system)]
            own = [faster / seconds for seconds in ours] if (faster := min(filter(None, theirs), default=0)) else []
            ratios += [own] if own else []
            yield [system.name, *map(ms, [*ours, *theirs]), *([f"{ratio:.0f}" for ratio in own] or ["", ""])]
        means = (f"{statistics.geometric_mean(column):.1f}" for column in zip(*ratios, strict=True))
        yield ["Geometric mean", "", "", "", "", *means]


def models() -> Table:
    yield ["System", "n", "Proved", "ms", "Peak MB"]
    grids = [("Grid", {**systems.grid(side).request(0), "augmented_system": False}) for side in (32, 55, 70, 100)]
    for name, request in [*grids, *(("Bratu's fold", systems.bratu(n)) for n in (100, 1000))]:
        with serving() as server:
            seconds, result = server.verify([request])
            proved = f"multiplicity {result['proved']['multiplicity']['max']}" + ", counted" * ("cluster" in result)
            yield [name, len(result["variables"]), proved, ms(seconds), f"{server.megabytes():.0f}"]


def _inverse(order: int) -> float:
    matrix, times = numpy.random.default_rng(0).random((order, order)), []
    for _ in range(3 if order > 1000 else 11):
        began = time.perf_counter()
        numpy.linalg.inv(matrix)
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def size() -> Table:
    yield ["System", "n", "Unknowns", "One core, ms", "All cores, ms", "Inverse, ms", "Inverses", "Peak MB"]
    chosen = [*map(systems.chain, (100, 1000, 2000)), *map(systems.kss, (50, 200)), *map(systems.dense, (200, 1000))]
    for system in chosen:
        times = []
        for cores in (1, None):
            with serving(cores=cores) as server:
                seconds, result = server.verify(map(system.bare, range(3 if len(system.variables) > 500 else 11)))
                times.append(seconds)
                peak = server.megabytes()
        inverse = _inverse(unknowns := result["steps"][-1]["size"])
        figures = [*map(ms, times), ms(inverse), f"{seconds / inverse:.2f}", f"{peak:.0f}"]
        yield [system.name, len(system.variables), unknowns, *figures]


def depth() -> Table:
    yield ["Multiplicity", "Unknowns", "ms"]
    with serving() as server:
        for multiplicity in (2, 4, 8, 16, 32, 64):
            seconds, result = server.verify(map(systems.deep(multiplicity).bare, range(11)))
            yield [result["proved"]["multiplicity"]["max"], result["steps"][-1]["size"], ms(seconds)]


def digits() -> Table:
    yield ["Digits", "Caprasse, ms"]
    caprasse = systems.paper()["Caprasse"]
    with serving() as server:
        for wanted in (15, 100, 1000, 5000):
            yield [wanted, ms(server.verify({**caprasse.bare(seed), "digits": wanted} for seed in range(5))[0])]


def text() -> Table:
    yield ["Terms", "Request, kB", "Reading, ms", "Result, kB", "The rest, ms"]
    with serving() as server:
        for terms in (2_000, 20_000, 200_000):
            total = " + ".join(f"{i % 997}.{i}*x^{2 + i % 7}*y^{i % 5}" for i in range(terms))
            request = {"equations": [total, "y - x"], "point": [1e-9, 1e-9], "prove": []}
            runs = [(server.call("/v1/verify", request), server.phases["read"]) for _ in range(5)]
            (seconds, answer), reading = sorted(runs)[2]
            yield [terms, len(total) // 1000, ms(reading), len(answer) // 1000, ms(seconds - reading)]
