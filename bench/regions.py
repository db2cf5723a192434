"""Real regions, rectangles, diagrams and the limit on their work, from the command line."""

import json

import systems
from lists import VISS, timed
from proofs import Table, ms
from server import Json


def _median_run(command: str, request: Json) -> tuple[Json, list[str]]:
    """The answer, and the times of the processor and of the clock."""
    runs = sorted(timed([VISS, command, "input", "--json"], json.dumps(request)) for _ in range(3))
    clock, processor, printed = runs[1]
    return json.loads(printed), [ms(processor), ms(clock)]


def _counts(requests: dict[str, Json]) -> Table:
    yield ["System", "n", "Roots", "Processor, ms", "Clock, ms"]
    for name, request in requests.items():
        answer, times = _median_run("solve", request)
        roots = answer["region"]["roots"]
        yield [name, len(request["equations"]), roots["min"] if roots["min"] == roots["max"] else "not settled", *times]


def regions() -> Table:
    return _counts(systems.regions())


def discretised() -> Table:
    def chain(n: int, row: str, within: list[float]) -> Json:
        x = ["0", *(f"x{i}" for i in range(n)), "0"]
        rows = [row.format(left=x[i], x=x[i + 1], right=x[i + 2], h=f"(1/{n + 1})") for i in range(n)]
        return {"equations": rows, "within": within}

    bratu = "{left} - 2*{x} + {right} + {h}^2*exp({x})"
    cubic = "2*{x} - {left} - {right} + {h}^2*({x} + 1)^3"
    return _counts(
        {
            "Bratu": chain(60, bratu, [-1e8, 20]),
            "Bratu, finer": chain(200, bratu, [-1e8, 20]),
            "u″ = (u + 1)³": chain(1000, cubic, [-100, 100]),
        }
    )


def rectangles() -> Table:
    requests = {
        "A delay equation, z + 2e^(−z) = 0": ("z + 2*exp(-z)", ["-5-60i", "2+60i"]),
        "tan z = z, among its poles": ("tan(z) - z", ["-20-5i", "20+5i"]),
        "Γ(z) = 2": ("gamma(z) - 2", ["-3-2i", "4+2i"]),
    }
    return _counts({name: {"equations": [text], "within": box} for name, (text, box) in requests.items()})


def diagrams() -> Table:
    models = {
        "A cusp's two folds": (["x' = a + x - x^3"], [-1, 1]),
        "Brusselator": (["x' = 1 - (a + 1)*x + x^2*y", "y' = a*x - x^2*y"], [0.1, 5]),
        "Lorenz": (["x' = 10*(y - x)", "y' = x*(a - z) - y", "z' = x*y - 8*z/3"], [0, 30]),
        "FitzHugh–Nagumo": (["v' = v - v^3/3 - w + a", "w' = 0.08*(v + 0.7 - 0.8*w)"], [0, 2]),
    }
    yield ["Model", "n", "Events", "Ranges", "Processor, ms", "Clock, ms"]
    for name, (rates, values) in models.items():
        answer, times = _median_run("diagram", {"equations": rates, "vary": {"a": values}})
        yield [name, len(rates), len(answer["events"]), len(answer["ranges"]), *times]


def work() -> Table:
    """Requests that cannot be finished, with two units of work."""
    requests: dict[str, Json] = {
        "sin x = 0, from 0 to 10⁹": {"equations": ["sin(x)"], "within": [0, 1e9]},
        "sin(1/x) = 0, from −1 to 1": {"equations": ["sin(1/x)"], "within": [-1, 1]},
        "Γ(x) = 3, over the reals": {"equations": ["gamma(x) - 3"]},
        "J₀(x) = 0, from 0 to 10⁶": {"equations": ["besselj(0, x)"], "within": [0, 1e6]},
        "tan z = z, in a square of side 2,000": {"equations": ["tan(z) - z"], "within": ["-1e3-1e3i", "1e3+1e3i"]},
        "A plane of roots": {"equations": ["sin(x)^2 + cos(x)^2 - 1", "exp(y)*exp(-y) - 1"], "within": [-2, 2]},
    }
    yield ["Request", "Roots proved", "Processor, s"]
    for name, request in requests.items():
        _, processor, printed = timed([VISS, "solve", "input", "--json", "--max-region-work", "2"], json.dumps(request))
        yield [name, json.loads(printed)["region"]["roots"]["min"], f"{processor:.1f}"]
