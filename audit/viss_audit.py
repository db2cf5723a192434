#!/usr/bin/env python3
"""A second checker of VISS results, written from docs/certificate.md. It needs only python-flint.

    python3 audit/viss_audit.py RESULT.json

Exits 0 only if it has confirmed every claim of the result or batch, and names each claim that it could not.
The modules beside this one read in the order arithmetic, grammar, linear, region, words and root.
"""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path

import flint
from arithmetic import Json, Unconfirmed
from root import Root
from words import confirm_totals


def attempt(claim: str, confirm: Callable[[], object]) -> list[str]:
    try:
        confirm()
    except Unconfirmed as failure:
        return [f"{claim}: {failure}"]
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        return [f"{claim}: the evidence is malformed ({type(error).__name__}: {error})"]
    return []


def audit_result(result: Json, in_a_batch: bool) -> list[str]:
    plain = {"format", "status", "statement", "method", "variables", "parameters", "equations", "corank_trace", "steps"}
    plain |= {"overlaps"} if in_a_batch else {"warnings"}
    claims = {"cluster", "proved", "perturbed_system", "augmented_system", "inclusion", "dual_basis", "witness"}
    if result.get("status") == "not_verified":
        is_silent = set(result) <= plain | {"reason"} and result["statement"] == "Nothing was proved."
        return [] if in_a_batch and is_silent else ["status: it is not verified"]
    if result.get("format") != 2 or not set(result) <= plain | claims:
        return ["format: the audit knows only the fields of format 2"]
    made: list[Root] = []
    flint.ctx.prec = 2 * result["witness"]["residual_bits"] + 200
    if failures := attempt("every claim", lambda: made.append(Root(result))):
        return failures
    names = ["boxes", "texts", "unperturbed", "real", "multiplicity"] + ["cluster"] * ("cluster" in result)
    return [failure for name in names for failure in attempt(name, getattr(made[0], f"confirm_{name}"))]


def audit(stored: Json) -> list[str]:
    """Each claim that could not be confirmed, with the cause."""
    if "results" not in stored:
        return audit_result(stored, False)
    if not set(stored) <= {"results", "summary", "statement", "paths", "warnings"}:
        return ["format: the batch has a field that format 2 does not"]
    failures = [
        f"result {i}: {why}" for i, result in enumerate(stored["results"]) for why in audit_result(result, True)
    ]
    return failures + attempt("totals", lambda: confirm_totals(stored))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", type=Path, help="a result or a batch")
    sys.set_int_max_str_digits(0)
    path, failures = parser.parse_args().file, list[str]()
    try:
        failures += attempt("the file", lambda: failures.extend(audit(json.loads(path.read_bytes()))))
    except OSError as error:
        parser.error(str(error))
    print("\n".join(f"not confirmed: {failure}" for failure in failures) or "Every claim is confirmed.")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
