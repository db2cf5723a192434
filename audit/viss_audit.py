#!/usr/bin/env python3
"""A second checker of VISS results, written from docs/certificate.md. It needs python-flint and SymPy.

    python3 audit/viss_audit.py RESULT.json

Exits 0 only if it has confirmed every claim of the result, batch or diagram, and names each claim that it could not.
The modules beside this one read in five runs: special, arithmetic, grammar, linear, count, root and square_part for one
result; expansion, complete and totals for a batch; intervals, signs, exclusion, plane and region for a region;
symbolic, germs, corners, one_root and sets for closed forms; and stability, tame and diagram for a diagram.
"""

import argparse
import json
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import square_part
from arithmetic import Json
from budget import Clock, TooLarge, Unconfirmed, require
from corners import confirm_corner
from diagram import Diagram, searches_of
from one_root import confirm_one_root
from region import confirm_region
from root import OF_ONE_ROOT, Root
from stability import confirm_stable
from totals import confirm_totals
from words import statement

PLAIN = {
    "format",
    "status",
    "statement",
    "method",
    "variables",
    "parameters",
    "equations",
    "corank_trace",
    "steps",
    "warnings",
}
CLAIMS = {"cluster", "proved", "perturbed_system", "augmented_system", "inclusion", "dual_basis", "witness"}
OF_A_BATCH = {"results", "summary", "statement", "paths", "warnings"}
# What format 3 adds to those.
LATER_CLAIMS = {"errors_left_out", "fixed", "square_part"}
LATER_OF_A_BATCH = {"format", "variables", "equations", "region", "evidence"}


def fields_of_format_4(stored: Json) -> set[str]:
    return (
        {"reading", *["stable"] * ("status" in stored and "proved" in stored)} if stored.get("format") == 4 else set()
    )


def attempt(claim: str, confirm: Callable[[], object]) -> list[str]:
    try:
        confirm()
    except Unconfirmed as failure:
        return [f"{claim}: {failure}"]
    except RecursionError:
        return [f"{claim}: {TooLarge()}"]
    except (ArithmeticError, AttributeError, LookupError, StopIteration, TypeError, ValueError) as error:
        return [f"{claim}: the evidence is malformed ({type(error).__name__}: {error})"]
    return []


def audit_root(result: Json) -> list[str]:
    made: list[Root] = []
    if failures := attempt("every claim", lambda: made.append(Root(result))):
        return failures
    names = ["boxes", "texts", "unperturbed", "real"] + ["cluster"] * ("cluster" in result) + ["multiplicity"]
    return [failure for name in names for failure in attempt(name, getattr(made[0], f"confirm_{name}"))]


def audit_square_part(result: Json, confirm: Callable[[Json], None]) -> list[str]:
    own = result["square_part"]["result"]
    failures = attempt("square part", partial(square_part.confirm_equations, result))
    failures += ["format: the square part's result is not a plain one"] * (not set(own) <= PLAIN | CLAIMS)
    failures = failures or [f"square part: {why}" for why in audit_root(own)]
    if not failures and set(own.get("cluster", ())) & set(OF_ONE_ROOT):
        failures = attempt("square part", partial(confirm_one_root, own))
    return failures or attempt("square part", partial(confirm, result))


def audit_result(result: Json, role: str) -> list[str]:
    """`role` is "alone", "results" or "evidence"."""
    Clock.start()
    fields = set(result) - {"overlaps"} - fields_of_format_4(result) - ({"inside"} if role == "results" else set())
    if result.get("detail") == "brief":
        return ["format: a brief result has no evidence, so the audit needs the full one"]
    if result.get("status") == "not_verified":
        is_refuted = role == "evidence" and "square_part" in result
        is_silent = fields <= PLAIN | {"reason"} | ({"square_part"} if is_refuted else set())
        if role == "alone" or not is_silent or result["statement"] != "Nothing was proved.":
            return ["status: it is not verified"]
        return audit_square_part(result, square_part.confirm_refuted) if is_refuted else []
    if result.get("format") not in (2, 3, 4) or not fields <= PLAIN | CLAIMS | (
        LATER_CLAIMS if result["format"] >= 3 else set()
    ):
        return ["format: the audit knows only the fields of formats 2 to 4"]
    if result["status"] == "real_only":
        failures = attempt("corner", partial(confirm_corner, result))
    else:
        failures = (
            audit_square_part(result, square_part.confirm_lift) if "square_part" in result else audit_root(result)
        )
        if not failures and set(result.get("cluster", ())) & set(OF_ONE_ROOT):
            failures = attempt("one root", partial(confirm_one_root, result))
    if result.get("stable") is not None:
        failures += attempt("stable", partial(confirm_stable, result))
    return failures + attempt(
        "texts", lambda: require(result["statement"] == statement(result), "the statement says something else")
    )


def audit_diagram(stored: Json) -> list[str]:
    made: list[Diagram] = []
    Clock.start()
    if failures := attempt("the diagram", lambda: made.append(Diagram(stored))):
        return failures
    for name, search in searches_of(stored):
        failures += [f"{name}: {why}" for why in audit(search)]
    for claim in ("searches", "tameness", "events", "ranges", "statement"):
        Clock.start()
        failures += attempt(claim, getattr(made[0], f"confirm_{claim}"))
    return failures


def audit(stored: Json) -> list[str]:
    """Each claim that could not be confirmed, with the cause."""
    if "ranges" in stored and stored.get("detail") != "brief":
        return audit_diagram(stored)
    if "results" not in stored or "status" in stored:
        return audit_result(stored, "alone")
    if stored.get("detail") == "brief":
        return audit_result(stored, "alone")
    if not set(stored) - fields_of_format_4(stored) <= OF_A_BATCH | (
        LATER_OF_A_BATCH if stored.get("format") in (3, 4) else set()
    ):
        return ["format: the batch has a field that its format does not"]
    failures = []
    for role, name in (("results", "result"), ("evidence", "evidence")):
        for index, result in enumerate(stored.get(role, [])):
            failures += [f"{name} {index}: {why}" for why in audit_result(result, role)]
            if any(failure.endswith(str(TooLarge())) for failure in failures):
                return [*failures, "the rest: it was not looked at"]
    for claim, confirm in [("totals", confirm_totals)] + [("region", confirm_region)] * ("region" in stored):
        Clock.start()
        failures += attempt(claim, partial(confirm, stored))
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", type=Path, help="a result or a batch")
    parser.add_argument(
        "--seconds", type=float, default=Clock.seconds, help="for each result, and for a batch's totals or region"
    )
    sys.set_int_max_str_digits(0)
    arguments, failures = parser.parse_args(), list[str]()
    Clock.seconds = arguments.seconds
    try:
        failures += attempt("the file", lambda: failures.extend(audit(json.loads(arguments.file.read_bytes()))))
    except OSError as error:
        parser.error(str(error))
    print("\n".join(f"not confirmed: {failure}" for failure in failures) or "Every claim is confirmed.")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
