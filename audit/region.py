"""What a batch says of a region. Its results and its evidence must have been confirmed."""

import re
from contextlib import suppress
from itertools import chain

import flint
from arithmetic import Json, Number, Tree, acb, arb, rational
from boxes import ball_of, corners
from budget import Unconfirmed, require
from complete import is_complete
from exclusion import Condition, Exclusion, fails
from grammar import System, has_the_same_values, parse_all, parts_of
from intervals import ALL, Box, Evaluation, enclosing, hull, inward, on_intervals
from root import Root
from totals import Holding, place, totals

FIELDS = {
    "complete",
    "roots",
    "unresolved",
    "within",
    "constraints",
    "uncertainty",
    "equations",
    "complete_by",
    "checksum",
}


def comparisons(region: Json, names: list[str]) -> list[tuple[str, str]]:
    """Each bound and constraint, as a text and how that compares with 0."""
    require(set(region["within"]) == set(names), "the bounds are of other variables")
    bounds = (
        (name, sign, bound) for name in names for sign, bound in zip((">=", "<="), region["within"][name], strict=True)
    )
    triples = [
        *(triple for triple in bounds if triple[2] is not None),
        *(re.split(" (<=|>=|!=|<|>) ", text) for text in region["constraints"]),
    ]
    turned = [
        (right, sign.replace("<", ">"), left) if "<" in sign else (left, sign, right) for left, sign, right in triples
    ]
    return [(left if right == "0" else f"{left} - ({right})", sign) for left, sign, right in turned]


class Cluster:
    """That of a result, or of the square part of one that is refuted."""

    def __init__(self, result: Json, errors: list[Json]) -> None:
        self.is_refuted = result["status"] == "not_verified"
        self.witnessed = result.get("square_part", {}).get("result", result)
        claims = self.witnessed if self.is_refuted else result
        cluster, proved = claims["cluster"], claims["proved"]
        require(errors == [cluster.get(key) for key in ("uncertainty", "equations")], "a cluster is for other errors")
        self.stored, self.count = cluster, cluster["count"]
        self.inner, self.outer, x = (
            [corners(box, rational) for box in boxes]
            for boxes in (cluster["inner"], cluster["outer"], claims["inclusion"]["x"])
        )
        has_its_root = not any(errors) and proved["unperturbed"] and self.holds(x)
        self.is_its_root = has_its_root and proved["isolated"] and proved["multiplicity"]["min"] == self.count
        is_one = self.is_its_root or self.count == 1
        # Roots that are not real come in conjugate pairs.
        is_mirrored = self.holds([[re, [-im[1], -im[0]]] for re, im in self.inner])
        self.has_a_real_root = has_its_root and proved["real"] or is_mirrored and (is_one or self.count % 2 == 1)
        self.most = 1 if is_one else self.count
        self.holding = Holding(True, True, self.count, place(cluster["inner"]))

    def holds(self, boxes: Json) -> bool:
        sides = zip(chain(*boxes), chain(*self.outer), strict=True)
        return all(outer[0] <= own[0] and own[1] <= outer[1] for own, outer in sides)

    def meets(self, other: "Cluster") -> bool:
        return all(a[0] <= b[1] and b[0] <= a[1] for a, b in zip(chain(*self.inner), chain(*other.inner), strict=True))

    def hull(self) -> Box:
        """Of the real points of its inner box."""
        return [hull([enclosing(arb(bound)) for bound in re]) for re, _ in self.inner]

    def sign(self, text: str, names: list[str]) -> int | None:
        """Of an expression at its real roots, by balls or else exactly."""
        longest = max(len(bound) for box in self.stored["inner"] for bound in box["re"])
        flint.ctx.prec = 200 + 4 * longest
        value = acb(System([text], names)([acb(ball_of(box).real) for box in self.stored["inner"]])[0])
        if value.imag == 0 and (value == 0 or 0 not in value):
            return 0 if value == 0 else 1 if value.real > 0 else -1
        with suppress(Unconfirmed):
            if self.is_its_root and Root(self.witnessed).vanishing([text]) == [True]:
                return 0
        return None

    def is_inside(self, conditions: list[tuple[str, Condition]], names: list[str]) -> bool | None:
        """True guarantees that its real roots are in the region, and False that none is."""
        if self.is_refuted or not all(lo <= 0 <= hi for _, (lo, hi) in self.inner):
            return False
        verdicts = []
        for text, (tree, relation) in conditions:
            on = Evaluation(self.hull())
            if fails((tree, relation), on):
                return False
            lo, hi = hull(on(tree))
            if on.is_total and (lo > 0 or lo == 0 and relation == ">=" or hi < 0 and relation == "!="):
                continue
            sign = self.sign(text, names)
            verdicts.append(None if sign is None else {">=": sign >= 0, ">": sign > 0, "!=": sign != 0}[relation])
        return False if False in verdicts else None if None in verdicts else True

    def cover(self, settled: list["Cluster"]) -> list[Box]:
        """Its outer box, if all the roots in that are those of `settled` clusters."""
        parts: list[Cluster] = []
        for part in [self] if self in settled else (own for own in settled if not own.is_refuted):
            parts += [part] * (self.holds(part.inner) and not any(part.meets(other) for other in parts))
        is_covered = sum(part.count for part in parts) == self.count and all(
            lo <= 0 <= hi for _, (lo, hi) in self.outer
        )
        return [[inward(box["re"]) for box in self.stored["outer"]]] * is_covered


def confirm_region(batch: Json) -> None:
    region, names = batch["region"], batch["variables"]
    require(set(region) <= FIELDS and "paths" not in batch, "it has a field that the format does not")
    texts = region.get("equations") or batch["equations"]
    # An uncertainty may reach only the constants of the region, whose texts state it.
    parts = (part for tree in parse_all(texts, names) for part in parts_of(tree))
    is_reached = "equations" in region or any(part[0] == "number" and part[2] for part in parts)
    errors = [region.get("uncertainty") if is_reached else None, region.get("equations")]
    uncertainty = errors[0] or "0"
    require(has_the_same_values(texts, batch["equations"], names), "its equations with errors are not the system's")
    flint.ctx.prec = 200
    equations: list[Tree] = [on_intervals(tree, uncertainty) for tree in parse_all(texts, names)]
    conditions = [
        (text, (on_intervals(parse_all([text], names)[0], "0"), sign)) for text, sign in comparisons(region, names)
    ]

    results, evidence = ([Cluster(result, errors) for result in batch.get(key, [])] for key in ("results", "evidence"))
    inside = [
        cluster for cluster, result in zip(results, batch["results"], strict=True) if result["inside"] is not None
    ]
    require(all(result["inside"] in (True, None) for result in batch["results"]), "`inside` is never false")
    require(all(cluster.is_inside(conditions, names) for cluster in inside), "a result is not proved to be inside")
    least = totals([cluster.holding for cluster in inside if cluster.has_a_real_root])["distinct"]
    is_whole = not region["unresolved"]
    most = sum(cluster.most for cluster in results) if is_whole else None
    require(region["roots"] == {"min": least, "max": most}, "its count is not what the results give")
    require(region["complete"] is (is_whole or None), "`complete` is not what the unresolved boxes give")

    settled = results + [cluster for cluster in evidence if cluster.is_inside(conditions, names) is False]
    if argument := region.get("complete_by"):
        found = totals([cluster.holding for cluster in settled if not cluster.is_refuted])["with_multiplicity"]
        is_plain = texts == batch["equations"] and uncertainty == "0" and len(texts) == len(names)
        require(is_plain and is_complete(argument, texts, names, found), "the clusters are not proved to be all")
        return
    require(
        all([side["name"] for side in own["box"]] == names for own in region["unresolved"]), "a box has other names"
    )
    covers: list[Box] = [[inward(side["re"]) for side in own["box"]] for own in region["unresolved"]]
    flint.ctx.prec = 200
    exclusion = Exclusion(equations, [condition for _, condition in conditions], len(names))
    for cluster in results + evidence:
        holds_a_root = cluster.has_a_real_root and not cluster.is_refuted and cluster in settled
        covers += cluster.cover(settled) + (exclusion.widened(cluster.hull()) if holds_a_root else [])
    whole = [[extent(bound, end, names) for end, bound in enumerate(region["within"][name])] for name in names]
    if all(lo <= hi for lo, hi in whole):
        exclusion.confirm([(lo, hi) for lo, hi in whole], covers)


def extent(bound: str | None, end: int, names: list[str]) -> Number:
    if bound is None:
        return ALL[end]
    return hull(Evaluation([ALL] * len(names))(on_intervals(parse_all([bound], names)[0], "0")))[end]
