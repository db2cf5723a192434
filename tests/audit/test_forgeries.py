"""Forgeries that are put together from true results. Each says something false, and both checkers must refuse it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

TOP = Path(__file__).parents[2]
sys.path.insert(0, str(TOP / "audit"))
import viss_audit  # noqa: E402
import words  # noqa: E402


def viss(*arguments, stored):
    return subprocess.run(
        [TOP / "target/debug/viss", *arguments, "-"], input=json.dumps(stored), capture_output=True, text=True
    )


def answer(equations, **request):
    command = "verify" if {"point", "points"} & set(request) else "diagram" if "vary" in request else "solve"
    return json.loads(viss(command, "--json", stored={"equations": equations, **request}).stdout)


def true(equations, **request):
    stored = answer(equations, **request)
    assert viss("check", stored=stored).returncode == 0 and viss_audit.audit(stored) == []
    return stored


def checksum(texts):
    value = 0xCBF29CE484222325
    for byte in b"".join(text.encode() + b"\0" for text in texts):
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return f"{value:016x}"


def reworded(result):
    """With the statement and the checksum that its claims now give."""
    result["statement"] = words.statement(result)
    boxes = result["inclusion"]["x"] + result["inclusion"]["b"]
    bounds = [bound for box in boxes for bound in box["re"] + box["im"]]
    if "witness" in result:
        result["witness"]["checksum"] = checksum([*bounds, result["statement"]])
    return result


def replaced(stored, old, new):
    assert old in json.dumps(stored)
    return json.loads(json.dumps(stored).replace(old, new))


def no_root_by(evidence, equations):
    """That `equations` have no root in [-5, 5], though they have one, by the `evidence` alone."""
    empty = true([f"{text} + 100" for text in equations], within=[-5, 5])
    empty["region"].pop("complete_by", None)
    return empty | {"equations": equations, "evidence": evidence}


def refuted(equations, part):
    silent = answer(equations, point=[1e9] * len(part["result"]["variables"]))
    reason = {"code": "equation_refuted", "message": ""}
    return silent | {"reason": reason, "square_part": part | {"result": part["result"] | {"statement": ""}}}


def a_part_with_a_held_variable_is_cut_out():
    equations = ["x - y", "x + y - 2"]
    beside = true(["x - y", "x - (1.000000001)"], point=[1, 1])
    held = [{"variable": 0, "value": ["1.000000001", "0"]}]
    part = {"combinations": [[{"equation": 0, "factor": "1"}]], "held": held, "result": beside}
    return no_root_by([refuted(equations, part)], equations)


def the_evidence_is_of_another_system():
    # Its root is just outside the region, and its outer box has the root that is just inside.
    other = true(["x - 5.000000001"], point=[5])
    return no_root_by([other], ["x - 4.999999999"])


def the_evidence_is_outside_another_region():
    return no_root_by([true(["x - 4"], point=[4])], ["x - 4"])


def a_whole_cluster_is_passed_on():
    pair = "x^2 - 2.001*x + 1.001"
    forged, both = true([pair, "(x - 1)^2"], point=[1]), true([pair], point=[1.0005], uncertainty=1e-6)
    del both["cluster"]["uncertainty"]
    own = forged["square_part"]["result"]
    assert both["cluster"]["count"] == 2 and own["status"] == "regular" and own["equations"] == [pair]
    own["witness"] |= {side: both["witness"][side] for side in ("inner", "outer")}
    own = reworded(own | {"cluster": both["cluster"]})
    assert viss("check", stored=own).returncode == 0
    part = {"combinations": [[{"equation": 0, "factor": "1"}]], "result": own | {"statement": ""}}
    shared = {key: own[key] for key in ("cluster", "inclusion", "proved", "augmented_system")}
    return reworded(forged | shared | {"square_part": part})


def the_root_is_on_a_cut():
    return replaced(true(["x + 1", "(x + 1)*exp(x)"], point=[-1]), "(x + 1)*exp(x)", "(x + 1)*log(x)")


def the_bound_is_that_of_dependent_equations():
    one = true(["x", "2*x", "y^2 - y"], points=[[0, 0]])
    summary = one["summary"] | {"complete": True, "complete_by": "bezout", "distinct_is_exact": True}
    return one | {"summary": summary, "statement": words.batch_statement(summary, None)}


def the_results_are_of_a_smaller_region():
    small, large = (true(["sin(x)"], within=[1, end]) for end in (4, 7))
    region = large["region"] | {"roots": small["region"]["roots"]}
    return small | {"region": region}


def the_clusters_are_of_smaller_errors():
    small = true(["x - 1.0"], within=[0, "11/10"], uncertainty=1e-3)
    return small | {"region": small["region"] | {"uncertainty": "5e-1"}}


def the_refuted_roots_are_of_another_square_part():
    # The true solve has the roots 1 and 2. The forgery has 1 and the refuted root 3 of another part, which make two.
    equations = ["(x - 1)*(x - 2)", "(x - 1)*(x - 2)*(x - 3)"]
    one = true(equations, points=[[1]])
    part = {"combinations": [[{"equation": 1, "factor": "1"}]], "result": true(equations[1:], point=[3])}
    summary = one["summary"] | {"complete": True, "complete_by": "square_part", "distinct_is_exact": True}
    statement = words.batch_statement(summary, None)
    return one | {"summary": summary, "statement": statement, "evidence": [refuted(equations, part)]}


def a_power_has_no_root_at_a_base_of_zero():
    return replaced(true(["x^(1/3) + 1"], within=[-3, 3]), "x^(1/3) + 1", "x^(1/3)")


def a_power_has_no_root_at_a_negative_base():
    return replaced(true(["x^(x) - 100"], within=[-3, -1.5]), "- 100", "- 1/4")


def stretched(diagram):
    """With its first range taken for the whole."""
    diagram["ranges"] = [diagram["ranges"][0] | {"to": diagram["vary"][1]}]
    diagram["branches"] = [branch for branch in diagram["branches"] if branch["range"] == 0]
    del diagram["evidence"]["counts"][1:]
    return diagram | {"statement": words.diagram_statement(diagram)}


def a_range_passes_a_fold():
    return stretched(true(["a + x - x^3"], vary={"a": [-1, 1]}, within=[-3, 3]))


def the_folds_are_those_of_a_shorter_range():
    short, long = (true(["a + x - x^3"], vary={"a": [-1, end]}, within=[-3, 3]) for end in (-0.5, 1))
    long["evidence"]["singular"] = short["evidence"]["singular"]
    return stretched(long) | {"events": []}


def a_root_leaves_the_region_unseen():
    diagram = true(["x - a"], vary={"a": [0, 2]}, within=[-1, 1])
    diagram["evidence"] |= {"untame": [], "edges": []}
    return stretched(diagram) | {"events": []}


def a_range_passes_a_hopf_point():
    diagram = true(["a*x - y", "x - 2*y/3"], vary={"a": [0, 1]}, within=[-1, 1], rates=True)
    del diagram["evidence"]["hopf"]
    return stretched(diagram) | {"events": []}


@pytest.mark.parametrize(
    ("forge", "cause"),
    [
        (a_part_with_a_held_variable_is_cut_out, "holds a variable"),
        (the_evidence_is_of_another_system, "another system"),
        (the_evidence_is_outside_another_region, "rest of the region"),
        (a_whole_cluster_is_passed_on, "what follows from its square part"),
        (the_root_is_on_a_cut, "analytic"),
        (the_bound_is_that_of_dependent_equations, "summary"),
        (the_results_are_of_a_smaller_region, "rest of the region"),
        (the_clusters_are_of_smaller_errors, "the region's errors"),
        (the_refuted_roots_are_of_another_square_part, "summary"),
        (a_power_has_no_root_at_a_base_of_zero, "rest of the region"),
        (a_power_has_no_root_at_a_negative_base, "rest of the region"),
        (a_range_passes_a_fold, "range 0"),
        (the_folds_are_those_of_a_shorter_range, "another region"),
        (a_root_leaves_the_region_unseen, "untame"),
        (a_range_passes_a_hopf_point, "other counts"),
    ],
)
def test_both_checkers_refuse(forge, cause):
    forged = forge()
    verdict = viss("check", stored=forged)
    assert verdict.returncode == 1 and cause in verdict.stdout, verdict.stdout + verdict.stderr
    failures = viss_audit.audit(forged)
    assert failures and not any("malformed" in failure for failure in failures), failures


@pytest.mark.parametrize(
    ("equations", "request_"),
    [
        (["(x^2 - x)*x/x"], {}),
        (["x - x^3"], {"rates": True}),
        (["x*(1 - x)*(a - x)"], {"vary": {"a": [-0.5, 1.5]}, "within": [0, 1], "rates": True}),
        (["x^(1/3) - 2"], {"within": [-9, 9]}),
        (["x + y = 1", "x + a*y = 2"], {"constants": {"a": "1 ± 0.1"}}),
        (["x + a = 4"], {"constants": {"a": "2.05"}, "constraints": ["x < a"], "uncertainty": 0.04}),
        (["x^2 = 4"], {"constants": {"a": "2.05"}, "constraints": ["x < a"], "uncertainty": 0.04}),
    ],
)
def test_both_checkers_confirm(equations, request_):
    true(equations, **request_)
