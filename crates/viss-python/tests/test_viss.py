"""The installed package, as a user calls it. The client's tests start `target/debug/viss`."""

import json
import math
import os
import re
import signal
import subprocess
import threading
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy
import pytest
import sympy
import viss

PACKAGE = Path(__file__).parents[1]
PROJECT = PACKAGE.parents[1]
x, y = sympy.symbols("x y")
OJIKA = [x**2 + y - 3, sympy.Eq(x + y**2 / 8, sympy.Rational(3, 2))]
ENDLESS = (["x^9 - y*z", "y^9 - x*z", "z^9 - x*y"], [[1e-5] * 3] * 50_000)


def test_the_readme_runs():
    examples, scope = re.findall(r"```python\n(.*?)```", (PACKAGE / "README.md").read_text(), re.S), {}
    assert len(examples) == 2
    for example in examples:
        exec(example, scope)


@pytest.mark.parametrize(
    "point",
    [
        (1.0003, 1.9996),
        numpy.array([1.0003 + 0j, 1.9996]),
        numpy.array([[1.0003], [1.9996]], dtype=numpy.float32),
        {y: Fraction(19996, 10000), "x": Decimal("1.0003")},
        mpmath.matrix([1.0003, mpmath.mpc(1.9996, 1e-9)]),
        sympy.Matrix([1, sympy.Float("1.9996", 30)]),
    ],
)
def test_points_of_every_kind(point):
    result = viss.verify(OJIKA, point)
    assert result.proved.multiplicity.max == 3
    assert 1 in result.inclusion.x[0] and 2 in result.inclusion.x[1]


def test_no_digit_is_lost():
    digits = "0.12345678901234567890123456789012345678901234567891"
    with mpmath.workdps(50):
        value = mpmath.mpf(digits)
        for equation, constants in [(x - sympy.Float(digits, 50), None), ("x - c", {"c": value})]:
            assert Fraction(digits) in viss.verify(equation, 0.12, constants=constants, digits=60).inclusion.x[0]
    assert viss.verify(x - (0.1 + 0.2), 0.3).equations == ["x - 0.30000000000000004"]
    with numpy.printoptions(legacy="1.13"):
        assert (
            "3.0000000000000004e-01"
            in viss.verify("x - c", 0.3, constants={"c": numpy.float64(0.1 + 0.2)}).equations[0]
        )


def test_symbols_are_never_taken_for_constants():
    i, e, pi = sympy.symbols("I E pi")
    result = viss.verify([i - sympy.I, e - sympy.E, pi - sympy.pi], {i: 1j, e: 2.72, pi: 3.14})
    assert [box.middle for box in result.inclusion.x] == pytest.approx([math.e, 1j, math.pi], abs=1e-14)
    with pytest.raises(viss.InputError, match="two different symbols are called `x`"):
        viss.solve([x - 1, sympy.Symbol("x", real=True) - 2])


def test_parameters_and_functions():
    a = sympy.Symbol("a")
    result = viss.verify(a * sympy.exp(x) - x, 1.01, parameters={a: 0.37})
    assert result.inclusion.b[0].middle == pytest.approx(1 / math.e, abs=1e-15)
    assert viss.check(result).valid


def test_results_go_to_json_and_back_and_edits_are_caught():
    batch = viss.verify_batch(OJIKA, numpy.array([[1.0003, 1.9996], [-3, -6]]))
    assert viss.from_json(batch.to_json()) == batch and viss.check(batch, OJIKA)
    assert [result.status for result in batch] == ["singular", "regular"]
    edited = batch.to_dict()
    edited["summary"]["real"] = 4
    assert not viss.check(viss.from_json(json.dumps(edited)))
    assert not viss.check(batch, [x, y])


def test_what_is_shown_has_the_question_then_the_statement_and_stays_text():
    result = viss.verify(OJIKA, [1, 2])
    question = "Unknowns:   x, y\nEquations:  x^2 + y - 3 = 0\n            x + y^2/8 = 3/2\n"
    assert repr(result).startswith(question + result.statement) and "x ∈ [1, 1]" in repr(result)
    page = viss.solve([f"x{k} = a*{k}" for k in range(1, 10)], constants={"a": 2}, within=(0, 20))._repr_html_()
    assert page.index("a = 2") < page.index("0 &lt;= x9 &lt;= 20") < page.index("exactly 1") < page.index("x9=18")
    assert "x=-3, y=-6" in repr(viss.solve(OJIKA))
    assert "<b>" not in viss.from_json(json.dumps(result.to_dict() | {"statement": "<b>"}))._repr_html_()


def test_bad_input_has_a_cause_and_a_place():
    with pytest.raises(viss.InputError) as refusal:
        viss.verify(["x", "y + conj(x)"], [0, 0])
    assert refusal.value.place == "equation 2, column 5" and "`conj`" in refusal.value.cause
    with pytest.raises(viss.InputError, match="point, coordinate 2: a NoneType"):
        viss.verify(OJIKA, [1, None])
    with pytest.raises(viss.InputError, match="digts"):
        viss.verify(OJIKA, [1, 2], digts=20)


@pytest.fixture
def ctrl_c():
    """A shell starts its background jobs with SIGINT ignored, and Python then leaves it so."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_work(ctrl_c):
    threading.Timer(1.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        viss.verify_batch(*ENDLESS, digits=300)


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    command = [PROJECT / "target/debug/viss", "--listen=127.0.0.1:0", "--api-keys=secret", "--rate-limit=2"]
    with subprocess.Popen(command, cwd=tmp_path_factory.mktemp("jobs"), stdout=subprocess.PIPE, text=True) as server:
        yield server.stdout.readline().split()[-1]
        server.kill()


def test_the_client_gives_the_same_results_and_waits_when_it_is_asked_to(url, tmp_path):
    client = viss.Client(url, "secret")
    assert all(client.verify(OJIKA, [1, 2]) == viss.verify(OJIKA, [1, 2]) for _ in range(6))
    assert client.check(client.solve(OJIKA)).valid
    (tmp_path / "system").write_text("x^2 - 2\n")
    (tmp_path / "points").write_text("1.414\n-1.414\n")
    for calls in (client, viss):
        assert calls.verify_file(tmp_path / "system", tmp_path / "points", digits=20).summary.complete
    with pytest.raises(viss.InputError, match="equation 1"):
        client.verify("x +", 0)
    with pytest.raises(viss.ServiceError) as refusal:
        viss.Client(url, "wrong").solve(OJIKA)
    assert refusal.value.status == 401


def test_jobs(url):
    client = viss.Client(url, "secret")
    job = client.submit(OJIKA)
    assert job.result().summary.complete and client.job(job.id).result() == job.result()
    job = client.submit(ENDLESS[0], points=ENDLESS[1], digits=300)
    with pytest.raises(TimeoutError):
        job.result(timeout=0.1)
    job.cancel()
    with pytest.raises(viss.ServiceError, match="cancelled"):
        job.result()


def test_a_job_outlives_a_restart_of_the_service(tmp_path):
    def start(address):
        command = [PROJECT / "target/debug/viss", f"--listen={address}"]
        server = subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True)
        return server, server.stdout.readline().split()[-1]

    first, url = start("127.0.0.1:0")
    job, started = viss.Client(url).submit(ENDLESS[0], points=ENDLESS[1][:60], digits=300), []
    first.kill()
    first.communicate()
    restart = threading.Timer(2, lambda: started.append(start(url.removeprefix("http://"))[0]))
    restart.start()
    try:
        assert job.status != "done" and job.result().summary.points == 60
    finally:
        restart.join()
        started[0].kill()
        started[0].communicate()
