"""Verifies a root, and then a list of them as a job: python3 client.py [URL]."""

import json
import sys
from typing import Any
from urllib.request import urlopen

URL = sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:8080"
EQUATIONS = ["x**2 + y - 3", "x + y**2/8 - 3/2"]


def call(path: str, body: object = None) -> Any:
    with urlopen(URL + path, json.dumps(body).encode() if body else None) as answer:
        return json.load(answer)


result = call("/v1/verify", {"equations": EQUATIONS, "point": [1.0003, 1.9996]})
print(result["statement"])

job = call("/v1/jobs", {"equations": EQUATIONS, "points": [[1.0003, 1.9996], [-3, -6]]})
while (job := call(f"/v1/jobs/{job['id']}?wait=30"))["status"] in ("queued", "running"):
    print(job["progress"])
print(job["error"] or job["result"]["summary"])
