"""One job on a Dask cluster on loopback, whose workers have one core each. It needs the Python package."""

import os
import time
from typing import Any

import systems
from proofs import Table


def dask() -> Table:
    import distributed
    import viss

    connect: Any = distributed.Client  # It has no annotations.
    katsura = systems.katsura(11)
    cyclic9 = systems.paper()["cyclic9"]
    points = [cyclic9.start(seed) for seed in range(96)]
    os.environ["RAYON_NUM_THREADS"] = "1"
    jobs = ["A batch of 96 fourfold roots of cyclic9", "A solve of katsura-11", "The region of Trigo in 24 variables"]
    yield ["Workers", *(f"{job}, s" for job in jobs)]
    for workers in (1, 2):
        with connect(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
            viss.verify_batch("x", [[0]] * 8, executor=client)
            began = time.perf_counter()
            viss.verify_batch(cyclic9.equations, points, variables=cyclic9.variables, executor=client)
            between = time.perf_counter()
            viss.solve(katsura.equations, executor=client)
            solved = time.perf_counter()
            viss.solve(systems.trigo(24), within=(-3.14, 3.14), executor=client, max_region_work=1000)
            seconds = (between - began, solved - between, time.perf_counter() - solved)
            yield [workers, *(f"{own:.1f}" for own in seconds)]
