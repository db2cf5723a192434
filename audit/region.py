"""What a batch says of a region. Its results and its evidence must have been confirmed."""

import re
from contextlib import suppress
from itertools import chain

import flint
from arithmetic import Json, Number, acb, arb, rational
from boxes import ball_of, corners
from budget import Unconfirmed, require
from complete import is_complete
from corners import clear_places, cleared
from exclusion import Condition, Exclusion, fails
from germs import Near, NoValue, point
from grammar import System, has_the_same_values, parse_all, parts_of
from intervals import ALL, Box, Evaluation, Interval, enclosing, hull, inward, on_intervals
from plane import Plane
from root import Root
from sets import stretch_cover, window
from symbolic import constant, number, vanishes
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
FIELDS_OF_FORMAT_4 = {"listed", "periods", "stretches", "imaginary", "clearings"}


def sides_of(text: str) -> tuple[str, str, str]:
    """Those of the one comparison that is in no bracket."""
    signs = re.finditer(" (<=|>=|!=|<|>) ", text)
    (sign,) = (own for own in signs if text.count("(", own.end()) == text.count(")", own.end()))
    return text[: sign.start()], sign[1], text[sign.end() :]


def comparisons(region: Json, names: list[str]) -> list[tuple[str, str]]:
    """Each bound and constraint, as a text and how that compares with 0."""
    require(set(region["within"]) == set(names), "the bounds are of other variables")
    bounds = (
        (name, sign, bound) for name in names for sign, bound in zip((">=", "<="), region["within"][name], strict=True)
    )
    triples = [
        *(triple for triple in bounds if triple[2] is not None),
        *map(sides_of, region["constraints"]),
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
        is_one = self.is_its_root or self.count == 1 or cluster.get("one_root")
        # Roots that are not real come in conjugate pairs.
        is_mirrored = self.holds([[re, [-im[1], -im[0]]] for re, im in self.inner])
        self.has_a_real_root = has_its_root and proved["real"] or is_mirrored and (is_one or self.count % 2 == 1)
        self.has_a_real_root = self.has_a_real_root or cluster.get("real")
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
        if value.is_finite() and value.imag == 0 and (value == 0 or 0 not in value):
            return 0 if value == 0 else 1 if value.real > 0 else -1
        with suppress(Unconfirmed, NoValue):
            if "exact" in self.stored:
                return Near().sign(Near()(parse_all([text], names)[0], list(map(point, self.stored["exact"]))))
            if self.is_its_root and "witness" in self.witnessed and Root(self.witnessed).vanishing([text]) == [True]:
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

    def is_in_the_rectangles(self, region: Json, names: list[str]) -> bool | None:
        """True guarantees that its roots are in them, and False that none is."""
        verdicts = []
        for index, (name, sides) in enumerate(zip(names, self.inner, strict=True)):
            for part, (bounds, ends) in enumerate(
                zip(sides, (region["within"][name], region["imaginary"][name]), strict=True)
            ):
                own = [number(bound) for bound in bounds]
                if part and self.most == 1 and self.has_a_real_root:
                    own = [number(0)]
                elif "exact" in self.stored:
                    own = [constant(self.stored["exact"][index]).as_real_imag()[part]]
                for gaps in ([x - constant(ends[0]) for x in own], [constant(ends[1]) - x for x in own]):
                    signs = {
                        gap.is_nonnegative or abs(gap.evalf(30)) < 1e-25 and vanishes(gap) or gap.is_nonnegative
                        for gap in gaps
                    }
                    verdicts.append(signs.pop() if len(signs) == 1 else None)
        return False if False in verdicts or self.is_refuted else None if None in verdicts else True

    def cover(self, settled: list["Cluster"], is_in_the_plane: bool) -> list[Box]:
        """Its outer box, if all the roots in that are those of `settled` clusters."""
        parts: list[Cluster] = []
        for part in [self] if self in settled else (own for own in settled if not own.is_refuted):
            parts += [part] * (self.holds(part.inner) and not any(part.meets(other) for other in parts))
        is_covered = sum(part.count for part in parts) == self.count
        if is_in_the_plane:
            return [sides_in(self.stored["outer"], True)] * is_covered
        return [sides_in(self.stored["outer"], False)] * (
            is_covered and all(lo <= 0 <= hi for _, (lo, hi) in self.outer)
        )


def sides_in(boxes: Json, is_in_the_plane: bool) -> Box:
    return [inward(box[part]) for part in ("re", "im")[: 1 + is_in_the_plane] for box in boxes]


class Search:
    """A region as it was searched: with periods, only their windows."""

    def __init__(self, batch: Json) -> None:
        region, names = self.region, self.names = batch["region"], batch["variables"]
        known = FIELDS | (FIELDS_OF_FORMAT_4 if batch["format"] >= 4 else set())
        require(set(region) <= known and "paths" not in batch, "it has a field that the format does not")
        self.texts = texts = region.get("equations") or batch["equations"]
        self.trees = parse_all(texts, names)
        # An uncertainty may reach only the constants of the region, whose texts state it.
        parts = (part for tree in self.trees for part in parts_of(tree))
        is_reached = "equations" in region or any(part[0] == "number" and part[2] for part in parts)
        errors = [region.get("uncertainty") if is_reached else None, region.get("equations")]
        self.uncertainty, self.is_certain, self.is_in_the_plane = (
            errors[0] or "0",
            not any(errors),
            "imaginary" in region,
        )
        require(has_the_same_values(texts, batch["equations"], names), "its equations with errors are not the system's")
        require(
            self.is_certain or not any(map(region.get, ("periods", "stretches", "clearings"))),
            "it has errors and closed forms",
        )
        require(
            not self.is_in_the_plane or not any(map(region.get, ("periods", "stretches", "constraints"))),
            "it is not in the plane",
        )
        flint.ctx.prec = 200
        asked = [] if self.is_in_the_plane else comparisons(region, names)
        windows = [own for period in region.get("periods", []) for own in window(period, texts, names, region, asked)]
        self.conditions = [
            (text, (on_intervals(parse_all([text], names)[0], "0"), sign)) for text, sign in asked + windows
        ]
        self.results, self.evidence = (
            [Cluster(own, errors) for own in batch.get(key, [])] for key in ("results", "evidence")
        )
        require(all(result["inside"] in (True, None) for result in batch["results"]), "`inside` is never false")
        self.inside = [own for own, result in zip(self.results, batch["results"], strict=True) if result["inside"]]
        self.settled = self.results + [cluster for cluster in self.evidence if self.has(cluster) is False]
        is_real_only = (cluster.stored.get("real_only") for cluster in self.results + self.evidence)
        require(
            not (self.is_in_the_plane or "complete_by" in region) or not any(is_real_only),
            "a count is of real roots only",
        )

    def has(self, cluster: Cluster) -> bool | None:
        if self.is_in_the_plane:
            return cluster.is_in_the_rectangles(self.region, self.names)
        return cluster.is_inside(self.conditions, self.names)

    def confirm_count(self) -> None:
        region = self.region
        require(all(map(self.has, self.inside)), "a result is not proved to be inside")
        least = totals([own.holding for own in self.inside if own.has_a_real_root or self.is_in_the_plane])["distinct"]
        is_whole = all(box.get("described") for box in region["unresolved"])
        listed = {"min": least, "max": sum(cluster.most for cluster in self.results) if is_whole else None}
        has_sets = bool(region.get("stretches") or region.get("periods") and listed["max"] != 0)
        require(
            has_sets == any(box.get("described") for box in region["unresolved"]), "its sets of roots have no boxes"
        )
        counts = [listed | {"max": None}, listed] if has_sets else [listed, None]
        require([region["roots"], region.get("listed")] == counts, "its count is not what the results give")
        require(
            region["complete"] is (not region["unresolved"] or None), "`complete` is not what the unresolved boxes give"
        )

    def confirm_by_solving(self, argument: str) -> None:
        found = totals([cluster.holding for cluster in self.settled if not cluster.is_refuted])["with_multiplicity"]
        is_plain = self.is_certain and len(self.texts) == len(self.names) and not self.region.get("stretches")
        require(
            is_plain and is_complete(argument, self.texts, self.names, found), "the clusters are not proved to be all"
        )

    def covers(self) -> list[Box]:
        boxes = self.region["unresolved"]
        require(all([side["name"] for side in own["box"]] == self.names for own in boxes), "a box has other names")
        open_ones = [sides_in(own["box"], self.is_in_the_plane) for own in boxes if not own.get("described")]
        return open_ones + [
            box for own in self.results + self.evidence for box in own.cover(self.settled, self.is_in_the_plane)
        ]

    def whole(self, bounds: Json) -> list[Interval]:
        return [(extent(bounds[name][0], 0, self.names), extent(bounds[name][1], 1, self.names)) for name in self.names]

    def confirm_in_the_plane(self) -> None:
        flint.ctx.prec = 200
        plane = Plane(
            self.trees, self.uncertainty, 2 + max((own.count for own in self.results + self.evidence), default=1)
        )
        covers = self.covers() + [plane.cleared(clearing) for clearing in self.region.get("clearings", [])]
        plane.confirm(self.whole(self.region["within"]) + self.whole(self.region["imaginary"]), covers)

    def confirm_on_the_line(self) -> None:
        region, names, flint.ctx.prec = self.region, self.names, 200
        equations = [on_intervals(tree, self.uncertainty) for tree in self.trees]
        exclusion = Exclusion(equations, [condition for _, condition in self.conditions], len(names))
        covers = self.covers() + [cleared(clearing, self.trees) for clearing in region.get("clearings", [])]
        for cluster in self.settled:
            covers += exclusion.widened(cluster.hull()) if cluster.has_a_real_root and not cluster.is_refuted else []
        whole = self.whole(
            region["within"] | {own["variable"]: [own["from"], own["to"]] for own in region.get("periods", [])}
        )
        described = [inward(own["box"][0]["re"]) for own in region["unresolved"] if own.get("described")]
        for stretch in region.get("stretches", []):
            require(len(names) == 1, "a stretch is of one variable")
            covers.append([stretch_cover(stretch, self.trees, whole[0], described)])
        if len(names) == 1 and self.is_certain and not System(self.texts, names).is_polynomial:
            covers += [[side] for side in clear_places(self.trees, whole[0])]
        if all(lo <= hi for lo, hi in whole):
            exclusion.confirm(whole, covers)


def confirm_region(batch: Json) -> None:
    search = Search(batch)
    search.confirm_count()
    if argument := batch["region"].get("complete_by"):
        search.confirm_by_solving(argument)
    elif search.is_in_the_plane:
        search.confirm_in_the_plane()
    else:
        search.confirm_on_the_line()


def extent(bound: str | None, end: int, names: list[str]) -> Number:
    if bound is None:
        return ALL[end]
    return hull(Evaluation([ALL] * len(names))(on_intervals(parse_all([bound], names)[0], "0")))[end]
