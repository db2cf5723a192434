"""The systems that are timed, and starts near their roots."""

import json
import math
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


def grid(side: int) -> System:
    """Diffusion on a square with no flux at the edge, and a cubic term: a triple root."""

    def equation(row: int, column: int) -> str:
        near = [(row + i, column + j) for i, j in ((1, 0), (-1, 0), (0, 1), (0, -1))]
        own, others = f"x{row * side + column}", [i * side + j for i, j in near if 0 <= i < side and 0 <= j < side]
        return f"{own}^3 + {len(others)}*{own}" + "".join(f" - x{other}" for other in others)

    return _in_x("Grid", [equation(row, column) for row in range(side) for column in range(side)], 0)


def bratu(n: int) -> Json:
    """A request for the fold of u″ + λ exp(u) = 0 on n inner points, from the shape of the continuous one."""
    u = ["0", *(f"u{i}" for i in range(n)), "0"]
    equations = [f"{u[i - 1]} - 2*{u[i]} + {u[i + 1]} + lam*exp({u[i]})/{(n + 1) ** 2}" for i in range(1, n + 1)]
    point = [-2 * math.log(math.cosh(2.4 * (i / (n + 1) - 0.5)) / math.cosh(1.2)) for i in range(1, n + 1)]
    return {"equations": equations, "parameters": {"lam": 3.5}, "point": point, "augmented_system": False}


def katsura(n: int) -> System:
    def at(index: int) -> str:
        return f"x{abs(index)}" if abs(index) <= n else "0"

    sums = [" + ".join(f"{at(k)}*{at(m - k)}" for k in range(-n, n + 1)) + f" - x{m}" for m in range(n)]
    return _in_x(f"katsura-{n}", [" + ".join(map(at, range(-n, n + 1))) + " - 1", *sums], 0)


def cyclic(n: int) -> System:
    def run(start: int, length: int) -> str:
        return "*".join(f"x{(start + k) % n}" for k in range(length))

    sums = [" + ".join(run(start, length) for start in range(n)) for length in range(1, n)]
    return _in_x(f"cyclic-{n}", [*sums, f"{run(0, n)} - 1"], 0)


def quadrics(n: int) -> System:
    """Dense, with random whole coefficients."""
    draw, terms = random.Random(n).randint, ["1", *(f"x{i}" for i in range(n))]
    products = [f"{a}*{b}" for index, a in enumerate(terms) for b in terms[index:]]
    return _in_x("Random quadrics", [" + ".join(f"({draw(-99, 99)})*{p}" for p in products) for _ in range(n)], 0)


def wilkinson(degree: int) -> tuple[System, list[list[complex]]]:
    """With the doubles nearest to its roots, which are ill-conditioned once it is expanded."""
    product = "*".join(f"(3*x0 - {k})" for k in range(1, degree + 1))
    return _in_x(f"∏(3x − k), k ≤ {degree}", [product], 0), [[complex(k / 3)] for k in range(1, degree + 1)]


def chebyshev(degree: int) -> tuple[System, list[list[complex]]]:
    terms = (f"{math.comb(degree, 2 * k)}*(x0^2 - 1)^{k}*x0^{degree - 2 * k}" for k in range(degree // 2 + 1))
    roots = [[complex(math.cos((k + 0.5) * math.pi / degree))] for k in range(degree)]
    return _in_x(f"Chebyshev, degree {degree}", [" + ".join(terms)], 0), roots


def eco(n: int) -> list[str]:
    *x, last = (f"x{i}" for i in range(n))
    sums = [" + ".join([x[k], *(f"{x[i]}*{x[i + k + 1]}" for i in range(n - 2 - k))]) for k in range(n - 1)]
    return [*(f"({own})*{last} - {k + 1}" for k, own in enumerate(sums)), f"{' + '.join(x)} + 1"]


def trigo(n: int) -> list[str]:
    cosines = " + ".join(f"cos(x{i})" for i in range(n))
    return [f"{n} - ({cosines}) + {i + 1}*(1 - cos(x{i})) - sin(x{i})" for i in range(n)]


def regions() -> dict[str, Json]:
    """Requests for all real roots. Brown's, Broyden's, Eco and Trigo are among the COPRIN benchmarks."""
    x = [f"x{i}" for i in range(30)]
    padded = ["0", *x, "0"]
    brown = [f"{x[i]} + {' + '.join(x[:5])} - 6" for i in range(4)] + [f"{'*'.join(x[:5])} - 1"]
    broyden = [f"(3 - 2*{own})*{own} - {padded[i]} - 2*{padded[i + 2]} + 1" for i, own in enumerate(x)]
    return {
        "tan x = x, from −100 to 100": {"equations": ["tan(x) - x"], "within": [-100, 100]},
        "cbms1, with a root of multiplicity 11": {"equations": paper()["cbms1"].equations, "within": [-2, 2]},
        "Brown": {"equations": brown, "within": [-1e8, 1e8]},
        "Broyden tridiagonal": {"equations": broyden, "within": [-100, 100]},
        "Trigo": {"equations": trigo(6), "within": ["1e-8", "2*pi - 1e-8"]},
        "Eco": {"equations": eco(9), "within": [-100, 100]},
    }
