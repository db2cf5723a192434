"""Macaulay2 and PHCpack on the same start. Each gives its seconds if it answers yes, and proves nothing."""

import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import sympy
from systems import System

TIMEOUT = 4


def _expanded(system: System, write: Callable[[Any], str]) -> list[str]:
    symbols = sympy.symbols(system.variables)
    names = dict(zip(system.variables, symbols, strict=True))

    def term(powers: tuple[int, ...], coefficient: Any) -> str:
        return write(coefficient) + "".join(f"*v{i}^{power}" for i, power in enumerate(powers) if power)

    polynomials = (sympy.Poly(sympy.sympify(text, locals=names), *symbols) for text in system.equations)
    return ["\n + ".join(term(*each) for each in polynomial.terms()) for polynomial in polynomials]


def _run(command: list[str], text: str) -> tuple[float, str]:
    """Runs it on `text` in the file `input`. Returns the seconds, and what it printed or wrote to `output`."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input").write_text(text)
        began = time.perf_counter()
        try:
            done = subprocess.run(command, cwd=folder, input="", capture_output=True, text=True, timeout=TIMEOUT)
        except subprocess.TimeoutExpired:
            return TIMEOUT, ""
        seconds, output = time.perf_counter() - began, Path(folder, "output")
        return seconds, output.read_text(errors="replace") if output.exists() else done.stdout


def macaulay2(system: System) -> float | None:
    """One call of certifySingularSolution, timed inside the process."""

    def number(value: Any) -> str:
        z = complex(value)
        return f"({z.real:.17e} + ({z.imag:.17e})*ii)".replace("e+", "e")

    ring = ", ".join(f"v{i}" for i in range(len(system.variables)))
    equations, start = ", ".join(_expanded(system, number)), ", ".join(map(number, system.start(0)))
    script = (
        f'needsPackage "NumericalCertification"; CC[{ring}]; f = polySystem {{{equations}}};\n'
        f"x = point {{{{{start}}}}}; timed = elapsedTiming certifySingularSolution(f, x);\n"
        "if timed#1 then print timed#0\n"
    )
    printed = _run(["M2", "--script", "input"], script)[1].split()
    return float(printed[-1]) if printed else None


def phc_system(system: System) -> str:
    """In PHCpack's format, with whole numbers written exactly."""

    def number(z: Any) -> str:
        return f"({z})" if z.is_Integer else f"({complex(z).real:.17E}{complex(z).imag:+.17E}*i)"

    return f"{len(system.variables)}\n" + "".join(f"{text};\n" for text in _expanded(system, number))


def phc_solutions(roots: list[list[complex]]) -> str:
    def solution(number: int, root: list[complex]) -> str:
        lines = "".join(f" v{i} : {z.real:.17E} {z.imag:.17E}\n" for i, z in enumerate(root))
        return (
            f"solution {number} :\nt : 1.0 0.0\nm : 1\nthe solution for t :\n{lines}== err : 0 = rco : 1 = res : 0 ==\n"
        )

    heading = f"\nTHE SOLUTIONS :\n{len(roots)} {len(roots[0])}\n{'=' * 60}\n"
    return heading + "".join(solution(number, root) for number, root in enumerate(roots, 1))


def phcpack(system: System) -> float | None:
    """The whole process of `phc -b -v`."""
    text = phc_system(system) + phc_solutions([system.start(0)])
    seconds, report = _run(["phc", "-b", "-v", "-01", "input", "output"], text)
    headings = (line for line in report.splitlines() if line.startswith("solution 1 :"))
    return seconds if any("success" in heading for heading in headings) else None
