"""The systems that are timed, and starts near their roots."""

import json
import random
from dataclasses import dataclass

from server import TOP, Json

START_ERROR = 1e-8


@dataclass
class System:
    name: str
    variables: list[str]
    equations: list[str]
    root: list[complex]

    def start(self, seed: int) -> list[complex]:
        draw = random.Random(seed).uniform
        imaginary = any(z.imag for z in self.root)
        return [z + START_ERROR * max(1, abs(z)) * complex(draw(-1, 1), imaginary * draw(-1, 1)) for z in self.root]

    def point(self, seed: int) -> list[list[float]]:
        return [[z.real, z.imag] for z in self.start(seed)]

    def request(self, seed: int) -> Json:
        """With every default."""
        return {"variables": self.variables, "equations": self.equations, "point": self.point(seed)}

    def bare(self, seed: int) -> Json:
        """The paper's theorem alone."""
        return {**self.request(seed), "prove": [], "augmented_system": False}

    def batch(self, points: int) -> Json:
        return {"variables": self.variables, "equations": self.equations, "points": [*map(self.point, range(points))]}


def paper() -> dict[str, System]:
    cases = json.loads((TOP / "crates/viss-core/tests/data/paper.json").read_text())
    roots = [[complex(float(re), float(im)) for re, im in case["root"]] for case in cases]
    systems = [System(c["name"], c["variables"], c["equations"], root) for c, root in zip(cases, roots, strict=True)]
    return {system.name: system for system in systems}


def _in_x(name: str, equations: list[str], coordinate: float) -> System:
    return System(name, [f"x{i}" for i in range(len(equations))], equations, [complex(coordinate)] * len(equations))


def chain(n: int) -> System:
    """LiZhi12 at any size: a triple root."""
    return _in_x("Chain", [f"x{i}^2 + x{i} - x{i + 1}" for i in range(n - 1)] + [f"x{n - 1}^3"], 0)


def kss(n: int) -> System:
    """Corank n - 1."""
    total = " + ".join(f"x{i}" for i in range(n))
    return _in_x("KSS", [f"x{i}^2 + {total} - 2*x{i} - {n - 1}" for i in range(n)], 1)


def dense(n: int) -> System:
    """A double root at (1/3, …, 1/3), where the Jacobian is random and its last column minus its first."""
    draw = random.Random(n).randint
    equations = []
    for i in range(n):
        row = [draw(-99, 99) for _ in range(n - 1)]
        row.append(-row[0])
        linear = " + ".join(f"{entry}*x{j}" for j, entry in enumerate(row))
        equations.append(f"{linear} - {sum(row)}/3 + {draw(1, 9)}*(x{i} - 1/3)*(x{draw(0, n - 1)} - 1/3)")
    equations[0] += " + (x0 - 1/3)^2"
    return _in_x("Dense", equations, 1 / 3)


def deep(multiplicity: int) -> System:
    """Corank 1, and that multiplicity."""
    return System("Deep", ["x", "y"], ["x - y^2 - y", f"x^{multiplicity}"], [0j, 0j])
