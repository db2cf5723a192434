"""Proofs about the roots of systems of equations, singular roots too.

>>> import viss
>>> viss.verify(["x^2 + y - 3", "x + y^2/8 - 3/2"], [1.0003, 1.9996]).proved.multiplicity.max
3
"""

from ._client import Client, Job
from ._diagram import Diagram
from ._errors import Error, InputError, ServiceError
from ._local import InProcess as _InProcess
from ._native import __version__
from ._records import Box
from ._regions import Region
from ._results import Batch, Cluster, Result, Summary, Verdict
from ._stored import from_json

_here = _InProcess()
verify = _here.verify
verify_batch = _here.verify_batch
verify_file = _here.verify_file
solve = _here.solve
diagram = _here.diagram
check = _here.check

__all__ = [
    "Batch",
    "Box",
    "Client",
    "Cluster",
    "Diagram",
    "Error",
    "InputError",
    "Job",
    "Region",
    "Result",
    "ServiceError",
    "Summary",
    "Verdict",
    "__version__",
    "check",
    "diagram",
    "from_json",
    "solve",
    "verify",
    "verify_batch",
    "verify_file",
]
