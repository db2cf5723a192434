"""Whole lists of roots and solves, from the command line."""

import json
import resource
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import peers
import systems
from proofs import Table, ms
from server import TOP, Json

VISS = str(TOP / "target/release/viss")


def timed(command: list[str], text: str) -> tuple[float, float, str]:
    """The seconds on the clock and of the processor, and what it printed. `text` is in the file `input`."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input").write_text(text)
        began, before = time.perf_counter(), spent()
        printed = subprocess.run(command, cwd=folder, input=b"", capture_output=True).stdout
        return time.perf_counter() - began, spent() - before, printed.decode()


def _median(measure: Callable[[], float]) -> float:
    return statistics.median(measure() for _ in range(3))


def _solved(system: systems.System) -> Json:
    answer: Json = json.loads(timed([VISS, "solve", "input", "--json"], peers.phc_system(system))[2])
    return answer


def _list_row(system: systems.System, roots: list[list[complex]]) -> list[object]:
    text = peers.phc_system(system) + peers.phc_solutions(roots)
    summary = json.loads(timed([VISS, "verify", "input", "--json"], text)[2])["summary"]
    ours = _median(lambda: timed([VISS, "verify", "input", "--json"], text)[1])
    brief = _median(lambda: timed([VISS, "verify", "input", "--json", "--detail", "brief"], text)[1])
    theirs = timed(["phc", "-b", "-v", "input", "output"], text)[1]
    proved = summary["distinct"] if summary["regular"] == len(roots) else f"{summary['regular']} simple"
    return [system.name, len(system.variables), len(roots), proved, ms(ours), ms(brief), ms(theirs)]


def lists() -> Table:
    yield ["List", "n", "Points", "Proved", "Full, ms", "Brief, ms", "PHCpack, ms"]
    chosen = []
    for system in (systems.katsura(10), systems.cyclic(6), systems.quadrics(9)):
        boxes = (result["inclusion"]["x"] for result in _solved(system)["results"])
        chosen.append((system, [[complex(float(z["re"][0]), float(z["im"][0])) for z in x] for x in boxes]))
    for system, roots in [*chosen, systems.wilkinson(22), systems.chebyshev(50)]:
        yield _list_row(system, roots)


def solve() -> Table:
    yield ["System", "Paths", "Distinct", "With multiplicity", "Complete", "VISS, ms", "`phc -b`, ms"]
    for system in (systems.katsura(8), systems.cyclic(6), systems.cyclic(7), systems.paper()["mth191"]):
        text, answer = peers.phc_system(system), _solved(system)
        ours = timed([VISS, "solve", "input", "--json"], text)[1]
        theirs = timed(["phc", "-b", "-0", "input", "output"], text)[1]
        counts = [answer["summary"][field] for field in ("distinct", "with_multiplicity")]
        complete = "proved" if answer["summary"]["complete"] else "not decided"
        yield [system.name, answer["paths"]["total"], *counts, complete, ms(ours), ms(theirs)]
