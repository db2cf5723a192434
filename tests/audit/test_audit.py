"""The audit confirms fresh results of the debug build, and refuses edited ones."""

import copy
import json
import subprocess
import sys
from functools import cache, reduce
from operator import getitem
from pathlib import Path

import pytest

TOP = Path(__file__).parents[2]
sys.path.insert(0, str(TOP / "audit"))
import viss_audit  # noqa: E402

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
        ("solve", ["summary", "complete"], True, "totals"),
    ],
)
def test_an_edit_is_refused_by_the_claim_that_it_breaks(name, place, value, claim):
    edited = copy.deepcopy(fresh(name))
    reduce(getitem, place[:-1], edited)[place[-1]] = value
    assert any(failure.startswith(claim) for failure in viss_audit.audit(edited))


def test_the_exit_code(tmp_path):
    for stored, code in [(fresh("batch"), 0), (fresh("batch") | {"statement": "All."}, 1), ([], 1)]:
        (tmp_path / "result.json").write_text(json.dumps(stored))
        assert (
            subprocess.run([sys.executable, TOP / "audit/viss_audit.py", tmp_path / "result.json"]).returncode == code
        )
