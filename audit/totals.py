"""All that a batch says of its results together."""

from typing import NamedTuple

from arithmetic import Json, rational
from boxes import corners
from budget import Clock, require
from complete import is_complete
from words import batch_statement, format_2_statement, is_uncertain, region_statement


class Holding(NamedTuple):
    """The first three give its turn."""

    is_a_cluster: bool
    may_not_be_real: bool
    weight: int
    place: list[Json]


def place(boxes: Json) -> list[Json]:
    """The sides as doubles and, if some bound is long, exactly too."""
    is_long = any(len(bound) > 24 for box in boxes for bound in box["re"] + box["im"])
    return [[side for box in boxes for side in corners(box, read)] for read in (float, rational)[: 1 + is_long]]


def meet(one: list[Json], other: list[Json]) -> bool:
    return all(
        a[0] <= b[1] and b[0] <= a[1] for sides in zip(one, other, strict=False) for a, b in zip(*sides, strict=True)
    )


def apart(holdings: list[Holding]) -> list[Holding]:
    kept: list[Holding] = []
    for holding in holdings:
        Clock.look()
        kept += [] if any(meet(holding.place, other.place) for other in kept) else [holding]
    return kept


def totals(holdings: list[Holding]) -> dict[str, int]:
    holdings = sorted(holdings, key=lambda holding: holding[:3])
    distinct, real = apart(holdings), apart([holding for holding in holdings if not holding.may_not_be_real])
    return {
        "distinct": len(distinct),
        "real": len(real),
        "not_real": len(apart([h for h in holdings if any(lo > 0 or hi < 0 for lo, hi in h.place[0][1::2])])),
        "positive": sum(all(side[0] > 0 for side in holding.place[0][::2]) for holding in real),
        "with_multiplicity": sum(holding.weight for holding in apart(sorted(holdings, key=lambda h: -h.weight))),
        "in_single_roots": sum(holding.weight for holding in distinct if not holding.is_a_cluster),
    }


def holdings_of(result: Json) -> list[Holding]:
    proved, cluster = result.get("proved"), result.get("cluster")
    holdings = []
    if proved and proved["unperturbed"]:
        weight = proved["multiplicity"]["min"] if proved["isolated"] else 0
        holdings.append(Holding(False, not proved["real"], weight, place(result["inclusion"]["x"])))
    if cluster and not cluster.get("real_only"):
        holdings.append(
            Holding(not cluster.get("one_root"), not cluster.get("real"), cluster["count"], place(cluster["inner"]))
        )
    return holdings


def counts(results: list[Json]) -> Json:
    own = {status: sum(r["status"] == status for r in results) for status in ("singular", "regular", "not_verified")}
    own |= {"real_only": others} if (others := sum(r["status"] == "real_only" for r in results)) else {}
    uncounted = [result for result in results if "proved" in result and "cluster" not in result]
    return own | {
        "points": len(results),
        "nearby_only": sum(not (r["proved"]["unperturbed"] or r.get("parameters")) for r in uncounted),
        "not_proved_isolated": sum(not result["proved"]["isolated"] for result in uncounted),
    }


def confirm_overlaps(results: list[Json]) -> None:
    earlier: list[tuple[int, list[Json]]] = []
    for index, result in enumerate(results):
        Clock.look()
        x = place(result["inclusion"]["x"]) if "proved" in result else None
        first = next((number for number, other in earlier if x and meet(x, other)), None)
        require(result["overlaps"] == first, f"`overlaps` of result {index} is another")
        earlier += [(index, x)] if x else []


def is_complete_by_its_square_part(batch: Json, counted: int) -> bool:
    """Each root of the part is among the results, or is refuted."""
    reports = [report for report in batch["results"] + batch.get("evidence", []) if "square_part" in report]
    square = reports[0]["square_part"]["result"]["equations"]
    decided = [
        report
        for report in reports
        if report["square_part"]["result"]["equations"] == square
        and "held" not in report["square_part"]
        and "cluster" in report["square_part"]["result"]
        and ("cluster" in report or report["status"] == "not_verified")
    ]
    found = totals([holdings_of(report["square_part"]["result"])[-1] for report in decided])["with_multiplicity"]
    are_all_counted = sum(report.get("cluster", {}).get("count", 0) for report in decided) == counted
    return are_all_counted and is_complete("mixed_volume", square, batch["variables"], found)


def within_errors(batch: Json) -> Json:
    clusters = [result["cluster"] for result in batch["results"] if is_uncertain(result.get("cluster", {}))]
    errors = [(cluster.get("uncertainty"), cluster.get("equations")) for cluster in clusters]
    alike = [cluster for cluster, own in zip(clusters, errors, strict=True) if own == errors[0]]
    found = totals([Holding(True, True, cluster["count"], place(cluster["inner"])) for cluster in alike])
    complete = None
    if alike and batch["summary"]["within_errors"]["complete"]:
        uncertainty, texts = errors[0]
        total = found["with_multiplicity"]
        complete = is_complete(
            "mixed_volume", texts or batch["equations"], batch["variables"], total, bool(uncertainty)
        )
    return {"distinct": found["distinct"], "with_multiplicity": found["with_multiplicity"], "complete": complete}


def confirm_totals(batch: Json) -> None:
    results, summary, paths = batch["results"], batch["summary"], batch.get("paths")
    named = batch if "format" in batch else next(iter(results), {})
    for result in results + batch.get("evidence", []):
        require(
            all(result.get(key) == named.get(key) for key in ("format", "variables", "equations")), "the systems differ"
        )
        require(result.get("parameters") == (results or [{}])[0].get("parameters"), "the parameters differ")
    require("region" in batch or not any("inside" in result for result in results), "there is no region to be inside")
    confirm_overlaps(results)
    own = counts(results) | totals([holding for result in results for holding in holdings_of(result)])
    total, in_single_roots = own["with_multiplicity"], own.pop("in_single_roots")
    own["complete"] = summary["complete"] and True
    argument = summary.get("complete_by") if "format" in batch else "bezout"
    if own["complete"] is not None:
        holds = (
            is_complete_by_its_square_part(batch, total)
            if argument == "square_part"
            else is_complete(argument, named["equations"], named["variables"], total)
        )
        require(own["complete"] and holds, "the roots are not proved to be all")
    left = paths["total"] - paths["at_infinity"] - paths["unresolved"] if paths else total
    if "format" not in batch:
        del own["not_real"]
        require(left == total, "the paths do not add up")
        statement = format_2_statement(own, paths)
    else:
        require(left >= total, "the paths do not add up")
        own |= {"complete_by": argument} if own["complete"] else {}
        own |= {"distinct_is_exact": True} if own["complete"] and in_single_roots == total else {}
        # From format 4 a batch may say that errors were stated, with no result to carry them.
        are_stated = batch["format"] >= 4 and "within_errors" in summary
        if are_stated or any(r.get("errors_left_out") or is_uncertain(r.get("cluster", {})) for r in results):
            own["within_errors"] = within_errors(batch)
        statement = region_statement(batch["region"]) if "region" in batch else batch_statement(own, paths)
    require(summary == own, "the summary is not what the results give")
    require(batch["statement"] == statement, "the statement says something else")
