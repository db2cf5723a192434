"""The statement of a result, and all that a batch says."""

import math
from collections.abc import Callable

from arithmetic import Json, Number, rational, require
from grammar import System
from linear import top_forms


def corners(box: Json, read: Callable[[str], Number]) -> list[list[Number]]:
    return [[read(bound) for bound in box[part]] for part in ("re", "im")]


def is_uncertain(cluster: Json) -> bool:
    return bool(cluster.get("uncertainty") or cluster.get("equations"))


def statement(result: Json) -> str:
    proved, cluster, own = result["proved"], result.get("cluster"), result.get("parameters")
    real, isolated, least, most = proved["real"], proved["isolated"], *map(proved["multiplicity"].get, ("min", "max"))
    nature = {True: "simple and real", False: "simple and not real", None: "simple"}[real]
    count, subject, caveat = "", "The given system", "nothing is claimed of the given system"
    if cluster:
        is_simple = cluster["count"] == 1 and cluster["inner"] == result["inclusion"]["x"]
        if result["status"] == "regular" and is_simple and not is_uncertain(cluster):
            return (
                f"{subject} has exactly one root in the box of x, and no other in the outer box. That root is {nature}."
            )
        roots = "one root" if cluster["count"] == 1 else f"{cluster['count']} roots, counted with multiplicity,"
        whose = "Every system within the stated errors" if is_uncertain(cluster) else subject
        count = f"{whose} has exactly {roots} in the inner box, and no other in the outer box. "
        subject = "The system as written" if is_uncertain(cluster) else "It"
        caveat = "that singular root is not claimed of the given system"
    if result["status"] == "regular":
        return f"{count}{subject} has exactly one root in the box of x, and that root is {nature}."
    root = ("an isolated" if isolated else "a") + {True: " real", False: " non-real", None: ""}[real] + " singular root"
    if most or isolated:
        root += " of multiplicity " + (
            f"{least}" if most == least else f"between {least} and {most}" if most else f"at least {least}"
        )
    doubts = {True: "", False: "; that root is not isolated", None: "; whether that root is isolated is not decided"}
    root += " in the box of x" + doubts[isolated]
    if own:
        values, boxes = ("values", "their boxes") if own[1:] else ("value", "its box")
        return f"For some {values} of {', '.join(own)} in {boxes}, the given system has {root}."
    if proved["unperturbed"]:
        return f"{count}{subject} has {root}."
    why = "Whether b is zero is not decided" if proved["unperturbed"] is None else "These b are not all zero"
    bound = result["perturbed_system"]["bound"]
    return f"{count}For some parameters b of size at most {bound}, the perturbed system has {root}. {why}, so {caveat}."


def place(boxes: Json) -> list[Json]:
    """The sides as doubles and, if some bound is long, exactly too."""
    is_long = any(len(bound) > 24 for box in boxes for bound in box["re"] + box["im"])
    return [[side for box in boxes for side in corners(box, read)] for read in (float, rational)[: 1 + is_long]]


def meet(one: list[Json], other: list[Json]) -> bool:
    return all(
        a[0] <= b[1] and b[0] <= a[1] for sides in zip(one, other, strict=False) for a, b in zip(*sides, strict=True)
    )


def confirm_totals(batch: Json) -> None:
    results, holdings, earlier = batch["results"], [], list[Json]()
    own = {"points": len(results), "nearby_only": 0, "not_proved_isolated": 0}
    own |= {status: sum(r["status"] == status for r in results) for status in ("singular", "regular", "not_verified")}
    for index, result in enumerate(results):
        require(all(result.get(key) == results[0].get(key) for key in ("variables", "equations")), "the systems differ")
        proved, cluster, first = result.get("proved"), result.get("cluster"), None
        if proved:
            x, isolated = place(result["inclusion"]["x"]), proved["multiplicity"]["min"] if proved["isolated"] else 0
            first = next((number for number, other in earlier if meet(x, other)), None)
            earlier.append((index, x))
            holdings += [(False, not proved["real"], isolated, x)] * bool(proved["unperturbed"])
            holdings += [(True, True, cluster["count"], place(cluster["inner"]))] if cluster else []
            own["nearby_only"] += not (proved["unperturbed"] or cluster or result.get("parameters"))
            own["not_proved_isolated"] += not (proved["isolated"] or cluster)
        require(result["overlaps"] == first, f"`overlaps` of result {index} is another")

    def apart(listed: list[Json]) -> list[Json]:
        kept: list[Json] = []
        for holding in listed:
            kept += [] if any(meet(holding[3], other[3]) for other in kept) else [holding]
        return kept

    holdings.sort(key=lambda holding: holding[:3])
    real = apart([holding for holding in holdings if not holding[1]])
    own |= {"distinct": len(apart(holdings)), "real": len(real)}
    own["positive"] = sum(all(side[0] > 0 for side in holding[3][0][::2]) for holding in real)
    total = own["with_multiplicity"] = sum(holding[2] for holding in apart(sorted(holdings, key=lambda h: -h[2])))
    summary, paths = dict(batch["summary"]), batch.get("paths")
    complete = summary.pop("complete")
    require(summary == own and complete in (True, None), "the summary is not what the results give")
    if complete:
        require(total, "there is no root")
        system = System(results[0]["equations"], results[0]["variables"])
        degrees = (degree for degree, _ in top_forms(system, len(system.trees)))
        require(system.is_polynomial and total == math.prod(degrees), "the roots do not reach Bézout's number")
    require(
        not paths or paths["total"] - paths["at_infinity"] - paths["unresolved"] == total, "the paths do not add up"
    )
    roots = f"{own['distinct']} distinct root{'s' * (own['distinct'] != 1)}"
    roots += f" ({own['real']} proved real, {own['positive']} proved positive)"
    counted = f"{total} isolated root{'s' * (total != 1)}, counted with multiplicity"
    sentences = [
        paths and "Paths: {total} ({at_infinity} seemed to go to infinity, {unresolved} unresolved).".format(**paths),
        "Points: {points} ({singular} singular, {regular} regular, {not_verified} not verified).".format(**own),
        complete and f"The given system has exactly {counted}, and no other: at least {roots}.",
        not complete and f"The given system has at least {roots}, and at least {counted}. It may have others.",
        own["nearby_only"] and f"Results that speak only of a nearby system: {own['nearby_only']}.",
        own["not_proved_isolated"] and f"Results that are not proved isolated: {own['not_proved_isolated']}.",
    ]
    require(batch["statement"] == " ".join(str(s) for s in sentences if s), "the statement says something else")
