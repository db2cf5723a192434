"""Forks, executors, and the progress of long work."""

import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor

import distributed
import pytest
import viss

CYCLIC = [" + ".join("*".join(f"x{(s + k) % 6}" for k in range(n)) for s in range(6)) for n in range(1, 6)]
CYCLIC.append("x0*x1*x2*x3*x4*x5 - 1")
BROAD = ["x^9 - y*z", "y^9 - x*z", "z^9 - x*y"]


def verify_a_large_system():
    total = " + ".join(f"x{i}" for i in range(200))
    assert viss.verify([f"x{i}^2 + {total} - 201" for i in range(200)], [1.0001] * 200).status == "regular"


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_works_after_a_solve():
    assert viss.solve(CYCLIC).complete
    child = multiprocessing.get_context("fork").Process(target=verify_a_large_system, daemon=True)
    child.start()
    child.join(120)
    assert child.exitcode == 0


@pytest.mark.parametrize("detail", ["full", "brief"])
def test_any_executor_gives_the_same_result(detail):
    points = [[k % 3 + 1e-4] for k in range(300)] + [[50], ["oops"]]
    with ThreadPoolExecutor(2) as pool:
        for call, arguments in [
            (viss.verify_batch, ("x*(x - 1)^2*(x - 2.0)", points)),
            (viss.solve, (["x^3 - y^2", "x*y^2 - 1.0*x"],)),
        ]:
            options = {"detail": detail, "uncertainty": 1e-12}
            assert call(*arguments, executor=pool, **options).to_json() == call(*arguments, **options).to_json()


class Counting(ThreadPoolExecutor):
    tasks = 0

    def submit(self, *arguments):
        self.tasks += 1
        return super().submit(*arguments)


def test_a_region_spreads_with_the_same_roots_and_checks():
    equations = ["sin(x*y*z) - 0.1", "cos(x + y^2) - z/5", "sin(z*x) - y/6"]
    with Counting(2) as pool:
        spread = viss.solve(equations, within=(-8, 8), executor=pool, max_region_work=30)
    alone = viss.solve(equations, within=(-8, 8))
    assert pool.tasks > 0 and spread.complete and viss.check(spread, max_region_work=30)
    assert spread.points == pytest.approx(alone.points)
    assert not viss.solve(equations, within=(-8, 8), max_region_work=0).complete
    with pytest.raises(viss.InputError, match="whole number"):
        viss.solve(equations, within="real", max_region_work=-1)


def test_a_cluster_gives_the_same_result_though_a_worker_is_killed():
    points = [[1e-5 * (1 + k / 100)] * 3 for k in range(96)]
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster, distributed.Client(cluster) as client:
        victim, killed = next(iter(client.run(os.getpid).values())), threading.Event()

        def kill_midway():
            while not any(client.processing().values()):
                time.sleep(0.01)
            os.kill(victim, signal.SIGKILL)
            killed.set()

        threading.Thread(target=kill_midway, daemon=True).start()
        spread = viss.verify_batch(BROAD, points, digits=100, executor=client.get_executor())
        assert killed.is_set() and spread == viss.verify_batch(BROAD, points, digits=100)
        assert viss.solve(CYCLIC, executor=client).to_json() == viss.solve(CYCLIC).to_json()


def test_progress_shows_only_where_it_is_wanted(capsys, monkeypatch):
    monkeypatch.setattr(viss._progress, "QUIET", 0)
    for wanted in (None, True):
        viss.verify_batch(BROAD, [[1e-5] * 3] * 20, digits=300, progress=wanted)
        assert ("%" in capsys.readouterr().err) == bool(wanted)


def test_an_interrupt_during_submission_cancels_what_was_sent():
    class Interrupted:
        sent = []

        def submit(self, *_):
            if len(self.sent) == 3:
                raise KeyboardInterrupt
            self.sent.append(Future())
            return self.sent[-1]

    with pytest.raises(KeyboardInterrupt):
        viss.verify_batch("x^2 - 2", [[1.41]] * 10, executor=Interrupted())
    assert [future.cancelled() for future in Interrupted.sent] == [True] * 3
