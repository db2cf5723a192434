"""The audit confirms fresh results of the debug build, and refuses edited ones."""

import copy
import json
import random
import subprocess
import sys
from fractions import Fraction
from functools import cache, reduce
from operator import getitem
from pathlib import Path

import flint
import pytest

TOP = Path(__file__).parents[2]
sys.path.insert(0, str(TOP / "audit"))
import arithmetic  # noqa: E402
import complete  # noqa: E402
import intervals  # noqa: E402
import viss_audit  # noqa: E402
import words  # noqa: E402

OJIKA = ["x^2 + y - 3", "x + y^2/8 - 3/2"]
REQUESTS = {
    "triple": {"equations": OJIKA, "point": [1.0003, 1.9996]},
    "simple": {"equations": ["x^2 - 2", "y^2 + 1"], "point": [1.414, "1.001i"], "digits": 40},
    "algebraic": {"equations": ["(x^2 - 2)^2", "(y - sqrt(3)*I)^2"], "point": [1.414, "1.732i"]},
    "rounded": {"equations": ["x*y + 1e-17", "x^2 + y^3 - 2e-17"], "point": [1e-5, 1e-5]},
    "uncertain": {
        "equations": ["x^2 - 2*k*x + 1.0"],
        "constants": {"k": "1 ± 1e-9"},
        "uncertainty": 1e-12,
        "point": [1],
    },
    "analytic": {"equations": ["tan(x) - sinh(x) + y", "log(1 + y) + atan(y)/sqrt(4 + x)"], "point": [1e-4, 1e-6]},
    "fold": {"equations": ["8*T/(3*v - 1) - 3/v^2 - p"], "parameters": {"T": 1.01, "p": 0.99}, "point": [1.02]},
    "line": {"equations": ["x*y", "x^2 - x*y"], "point": [1e-7, -1e-7]},
    "pi": {"equations": ["(x - 1)*(x - pi)^2", "(x - 1)*y^2"], "point": [3.1413, 1e-5]},
    "batch": {"equations": OJIKA, "points": [[1.0003, 1.9996], [-3, -6], [1, 2], [50, 50]]},
    "solve": {"equations": ["x*y - 1", "x^2 - 4"]},
    "curve": {"equations": ["x*(x - 1)", "x*(y - 2)"]},
    "exponent": {
        "equations": ["x^n - 1000"],
        "constants": {"n": "2.5 ± 0.0025"},
        "uncertainty": 1e-9,
        "point": [15.85],
    },
    "cut": {"equations": ["x - atan(2*I)"], "point": ["1.57+0.55i"]},
    "tenth": {"equations": ["sqrt(x - a) - 1"], "constants": {"a": "1 ± 0.1"}, "point": [2]},
    "uncertain solve": {"equations": ["x^2 - 2.0*x + 0.9999"], "uncertainty": 1e-5},
    "digits": {"equations": ["x^2 - 1e-60", "y^2 - x*y - 1e-61"], "point": [1e-5, 1e-5], "digits": 25},
    "arcs": {"equations": ["asin(x) + acosh(2 + y)*erf(y) - atanh(x)", "abs(y - 1) - cbrt(1 + x^2)"], "point": [0, 0]},
    "quotients": {"equations": ["1/x + 1/y - 3", "x + y - 5"]},
    "no root": {"equations": ["x + y - 1", "x + y - 2"]},
    "extra": {"equations": ["x^2 - 2", "y^2 - 2", "x*y - 2"]},
    "extra, double": {"equations": ["x^2", "y^2", "x*y"], "point": [1e-5, 1e-5]},
    "smooth": {"equations": ["x^2 + y^2 - 1", "2 - 2*y^2 - 2*x^2"], "point": [0.6, 0.801]},
    "parts": {"equations": ["(t := x + sin(x)/10; u := t + sin(t)/10; u*u - 2)"], "within": [0, 6]},
    "many parts": {
        "equations": ["(t0 := x; " + "".join(f"t{k + 1} := t{k} + sin(t{k})/100; " for k in range(100)) + "t100 - 2)"],
        "point": [1.04],
    },
    "interval": {"equations": ["cos(x) - x/10"], "within": [0, 6]},
    "poles": {"equations": ["tan(x) - x"], "within": [-8, 8]},
    "hole": {"equations": ["sin(x)/x"], "within": [-4, 4]},
    "endless": {"equations": ["x^2 + y^2 - 4", "y - exp(x)"], "constraints": ["x > 0"]},
    "edge": {"equations": ["x*(1 - x - y/2)", "y*(3/4 - y - x/2)"], "within": "positive"},
    "unresolved": {"equations": ["sqrt(x - cos(x)) + x - cos(x)"], "within": [0, 2]},
    "peak": {"equations": ["sin(x) - 1"], "within": [0, "5*pi/2"]},
    "stretched arm": {"equations": ["cos(a) + cos(a + b) + 2", "sin(a) + sin(a + b)"], "within": [-1, 4]},
    "square": {"equations": ["(cos(x) - x)^2"], "within": [0, 2]},
    "domain": {"equations": ["sqrt(x) - x"], "within": "real"},
    "kink": {"equations": ["abs(x) + y", "y - x^2"], "within": "real"},
    "factor": {"equations": ["abs(cos(x) - x)"], "within": [0, 2]},
    "jump": {"equations": ["ifelse(x < 1 or x > 3, x - 1, sign(x - 2))"], "within": "real"},
    "far out": {"equations": ["tanh(x) - 1"], "within": "real"},
    "period": {"equations": ["sin(2*x) - 1/2"], "constraints": ["x > 1"]},
    "stretch": {"equations": ["abs(x) + abs(x - 1) - 1"], "within": "real"},
    "rectangle": {"equations": ["z + exp(-z)"], "within": {"re": [-3, 1], "im": [0, 9]}},
    "cut and pole": {"equations": ["sqrt(z) - tan(z)/z"], "within": {"re": [-2, 2], "im": [-1, 1]}},
    "special": {"equations": ["besselj(1/2, x) + lambertw(x) - erfc(x)*gamma(x) - 1"], "within": [1, 3]},
    "inverse": {
        "equations": ["norminv(x) - ellipk(y)", "atan2(y, x) - digamma(x + 2)/2"],
        "point": [0.96, 0.44],
        "far": True,
    },
    "uncertain region": {"equations": ["cos(x) - a*x"], "constants": {"a": "0.2 ± 0.001"}, "within": [-10, 10]},
}
CASES = [
    case
    for file in ("paper", "field")
    for case in json.loads((TOP / f"crates/viss-core/tests/data/{file}.json").read_text())
    if len(case["variables"]) <= 4 and (case.get("multiplicity") or 99) <= 20
]


def run(request):
    command = [TOP / "target/debug/viss", "verify" if request.keys() & {"point", "points"} else "solve", "-", "--json"]
    return json.loads(subprocess.run(command, input=json.dumps(request), capture_output=True, text=True).stdout)


@cache
def fresh(name):
    return run(REQUESTS[name])


@pytest.mark.parametrize("name", REQUESTS)
def test_each_kind_of_result_is_confirmed(name):
    assert viss_audit.audit(fresh(name)) == []


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_published_roots_are_confirmed(case):
    point = [[float(part) for part in z] for z in case["root"]]
    assert viss_audit.audit(run({"variables": case["variables"], "equations": case["equations"], "point": point})) == []


@pytest.mark.parametrize(
    ("name", "place", "value", "claim"),
    [
        ("triple", ["inclusion", "x", 0, "re"], ["1.000000000001", "1.000000000002"], "boxes"),
        ("triple", ["inclusion", "x", 1, "re"], ["-7", "5"], "boxes"),
        ("triple", ["proved", "multiplicity"], {"min": 4, "max": 4}, "multiplicity"),
        ("triple", ["proved", "multiplicity"], {"min": 2, "max": 2}, "multiplicity"),
        ("triple", ["proved", "real"], False, "real"),
        ("triple", ["proved", "unperturbed"], False, "unperturbed"),
        ("triple", ["proved", "isolated"], False, "multiplicity"),
        ("triple", ["cluster", "count"], 2, "cluster"),
        ("triple", ["cluster", "outer", 0, "re"], ["-5", "5"], "cluster"),
        ("triple", ["statement"], "Everything is proved.", "texts"),
        ("triple", ["equations", 0], "x^2 + y - 4", "texts"),
        ("triple", ["augmented_system", "equations", 3], "x", "texts"),
        ("triple", ["results"], [], "format"),
        ("simple", ["proved", "real"], True, "real"),
        ("simple", ["witness", "radii", 0], 3, "every claim"),
        ("algebraic", ["proved", "multiplicity"], {"min": 5, "max": 5}, "multiplicity"),
        ("algebraic", ["proved", "multiplicity"], {"min": 3, "max": 3}, "multiplicity"),
        ("rounded", ["proved", "unperturbed"], True, "unperturbed"),
        ("rounded", ["witness", "inner", "zeros", 0], None, "cluster"),
        ("rounded", ["witness", "outer", "kept"], [0, 1, 2, 5], "cluster"),
        ("rounded", ["cluster", "inner", 1, "re"], ["-1e-9", "1e-9"], "cluster"),
        ("uncertain", ["cluster", "uncertainty"], "1e-3", "cluster"),
        ("analytic", ["cluster", "count"], 4, "cluster"),
        ("fold", ["inclusion", "b", 0, "re"], ["1.1", "1.2"], "boxes"),
        ("line", ["proved", "isolated"], True, "multiplicity"),
        ("pi", ["proved", "unperturbed"], True, "unperturbed"),
        ("batch", ["summary", "distinct"], 3, "totals"),
        ("batch", ["summary", "positive"], 2, "totals"),
        ("batch", ["results", 2, "overlaps"], None, "totals"),
        ("solve", ["summary", "complete_by"], "bezout", "totals"),
        ("rounded", ["witness", "inner", "power"], 9, "cluster"),
        ("rounded", ["witness", "outer", "columns"], [-2, -1], "cluster"),
        ("triple", ["cluster", "count"], 0, "every claim"),
        ("triple", ["inclusion", "fits_doubles"], -1, "every claim"),
        ("exponent", ["cluster", "equations", 0], "x^(2.6 ± 0.0025) - 1000", "cluster"),
        ("smooth", ["proved", "dimension"], 2, "square part"),
        ("smooth", ["equations", 1], "x - y", "square part"),
        ("interval", ["region", "within", "x", 1], "8", "region"),
        ("interval", ["region", "roots", "min"], 3, "region"),
        ("endless", ["region", "constraints"], [], "region"),
        ("peak", ["results", 0, "cluster", "exact"], ["pi/2 + 1e-60"], "result 0: one root"),
        ("domain", ["results", 0, "cluster", "outer", 0, "re"], ["-1", "2"], "result 0: corner"),
        ("kink", ["results", 0, "cluster", "exact"], ["0", "1e-400"], "result 0: corner"),
        ("period", ["region", "periods", 0, "includes_from"], True, "region"),
        ("period", ["region", "constraints"], ["x > 0"], "region"),
        ("stretch", ["region", "stretches", 0, "except"], ["0"], "region"),
        ("stretch", ["region", "stretches", 0, "from"], None, "region"),
        ("rectangle", ["region", "imaginary", "z", 1], "15", "region"),
        ("rectangle", ["region", "imaginary", "z", 0], "2", "region"),
        ("unresolved", ["region", "unresolved", 0, "box", 0, "re"], ["5", "6"], "region"),
    ],
)
def test_an_edit_is_refused_by_the_claim_that_it_breaks(name, place, value, claim):
    edited = copy.deepcopy(fresh(name))
    reduce(getitem, place[:-1], edited)[place[-1]] = value
    assert any(failure.startswith(claim) for failure in viss_audit.audit(edited))


@pytest.mark.parametrize("name", ["peak", "square", "domain", "kink", "factor", "far out", "period", "stretch"])
def test_an_exact_claim_is_refused_of_a_system_that_differs_by_very_little(name):
    equation = fresh(name)["equations"][0]
    change = {"period": "1e-80*x", "far out": "1e-80"}.get(name, "-1e-80")
    assert viss_audit.audit(json.loads(json.dumps(fresh(name)).replace(equation, f"{equation} + {change}")))


def test_its_intervals_and_series_hold_the_special_functions():
    draw, lines = random.Random(3), (TOP / "crates/viss-proof/tests/data/special.txt").read_text().splitlines()
    flint.ctx.prec = 300
    for name, order, *numbers in map(str.split, lines[1::3]):
        name, (x, y, value, _, slope, _) = f"{name} {order}".removesuffix(" -"), map(float, numbers)
        for width in (0, 1e-3, 1) if y == 0 else ():
            pieces, _ = intervals.call(name, (x - width * draw.random(), x + width * draw.random()))
            room = 1e-15 * min(abs(value), 1e300)
            assert any(lo - room <= value <= hi + room for lo, hi in pieces), (name, x, width)
        own = arithmetic.taylor(name, flint.acb(x, y), 2)[1]
        assert own.rel_accuracy_bits() < 50 or float(own.real) == pytest.approx(
            slope, rel=1e-9, abs=1e-9 * float(abs(own))
        )


def test_the_exit_code(tmp_path):
    for stored, code in [(fresh("batch"), 0), (fresh("batch") | {"statement": "All."}, 1), ([], 1)]:
        (tmp_path / "result.json").write_text(json.dumps(stored))
        assert (
            subprocess.run([sys.executable, TOP / "audit/viss_audit.py", tmp_path / "result.json"]).returncode == code
        )


def test_stored_results_of_each_format_are_confirmed():
    for name in ("2-batch", "3-batches", "4-batches", "4-diagrams"):
        stored = json.loads((TOP / f"crates/viss-core/tests/data/stored-format-{name}.json").read_text())
        assert all(viss_audit.audit(batch) == [] for batch in (stored if isinstance(stored, list) else [stored]))


def test_a_root_left_out_is_missed_by_the_region_and_by_the_totals():
    for name, claim in [("interval", "region: there may be another root"), ("solve", "totals: the roots are not")]:
        batch = copy.deepcopy(fresh(name))
        del batch["results"][-1]
        batch.get("region", {})["roots"] = {"min": 1, "max": 1}
        assert any(failure.startswith(claim) for failure in viss_audit.audit(batch))


def test_its_own_mixed_volume_is_the_published_one_of_cyclic_5():
    def support(length):
        return frozenset({(0,) * 5, *(tuple(int((k - start) % 5 < length) for k in range(5)) for start in range(5))})

    viss_audit.Clock.start()
    assert complete.mixed_volume(tuple(map(support, range(1, 6)))) == 70


def test_what_is_too_large_is_named(monkeypatch):
    monkeypatch.setattr(viss_audit.Clock, "seconds", 0)
    assert viss_audit.audit(fresh("batch"))[0].endswith("it is too large for the audit")


def places(value, path=()):
    entries = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [place for key, entry in entries for place in [(*path, key), *places(entry, (*path, key))]]


def edited(value, draw):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int | float):
        return draw.choice([value + 1, value - 1, 0, -value, 3 * value])
    if isinstance(value, str):
        return draw.choice(["0", "1p-3", "1p-70", "-" + value.lstrip("-"), value.replace("p-", "p-1")])
    return draw.choice([value[:-1], value + value[:1], value[::-1]]) if isinstance(value, list) else value


@pytest.mark.parametrize(
    ("equations", "roots"),
    [
        (
            ["x^2 - 1e-20", "y^2 - 1e-20"],
            [(Fraction(a, 10**10), Fraction(b, 10**10)) for a in (-1, 1) for b in (-1, 1)],
        ),
        (["(x^2 - 1e-18)*(x - 1e-9)", "y - x"], [(Fraction(a, 10**9),) * 2 for a in (-1, 1, 1)]),
    ],
)
def test_whatever_edit_of_a_witness_passes_still_has_the_planted_count(equations, roots):
    result, draw, passed = run({"equations": equations, "point": [1e-6, 1e-6]}), random.Random(8), 0
    for place in places(result["witness"]):
        forged = copy.deepcopy(result)
        holder = reduce(getitem, place[:-1], forged["witness"])
        holder[place[-1]] = edited(holder[place[-1]], draw)
        for count in (len(roots), len(roots) + draw.choice([-1, 1])):
            forged["cluster"]["count"] = count
            forged["statement"] = words.statement(forged)
            check = subprocess.run(
                [TOP / "target/debug/viss", "check", "-"], input=json.dumps(forged).encode(), capture_output=True
            )
            assert check.returncode in (0, 1), check.stderr
            if check.returncode == 0 or viss_audit.audit(forged) == []:
                sides = [list(map(Fraction, box["re"])) for box in forged["cluster"]["inner"]]
                assert count == sum(
                    all(lo <= x <= hi for x, (lo, hi) in zip(root, sides, strict=True)) for root in roots
                ), place
                passed += 1
    assert passed > 10
