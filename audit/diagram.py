"""What a diagram says. Each of its searches must have been confirmed as a batch."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from random import Random

from arithmetic import Json, Number
from budget import Unconfirmed, require
from intervals import INF, Evaluation, hull, inward
from region import Cluster, comparisons, extent
from stability import Hurwitz, ball, box_of, trees_of
from tame import Taming
from words import diagram_statement

FIELDS = {"format", "statement", "variables", "parameter", "vary", "rates", "equations", "reading", "within"} | {
    *("constraints", "ranges", "events", "branches", "undecided", "warnings", "evidence")
}
# A determinant is compared with its text at so many points, of which one must be in its domain.
POINTS = 12


def searches_of(diagram: Json) -> Iterator[tuple[str, Json]]:
    evidence = diagram["evidence"]
    yield from ((key, evidence[key]) for key in ("singular", "hopf") if key in evidence)
    yield from ((f"{key} {k}", own["search"]) for key in ("edges", "counts") for k, own in enumerate(evidence[key]))


def stretches(search: Json) -> list[list[Fraction | float]]:
    """The values of the parameter at which a search may have a root."""
    boxes = [result["cluster"]["inner"] for result in search.get("results", [])]
    boxes += [own["box"] for own in search["region"]["unresolved"]]
    ends = (zip(box[-1]["re"], (-INF, INF), strict=True) for box in boxes)
    return [[limit if end is None else Fraction(end) for end, limit in pair] for pair in ends]


class Diagram:
    def __init__(self, stored: Json) -> None:
        require(stored["format"] == 4 and set(stored) <= FIELDS, "it has a field that the format does not")
        self.stored, self.evidence, self.size = stored, stored["evidence"], len(stored["variables"])
        self.names = [*stored["variables"], stored["parameter"]]
        require(len(stored["equations"]) == self.size, "there is not one equation for each variable")
        require("±" not in str([stored[key] for key in ("equations", "within", "constraints")]), "it has errors")
        self.equations = trees_of(stored["equations"], self.names)
        self.edges = comparisons(stored, self.names)
        ends = dict.fromkeys(self.names, [None, None]) | {self.names[-1]: stored["vary"]}
        self.ends = comparisons({"within": ends, "constraints": []}, self.names)
        self.closure = [(text, ">=") for text, sign in self.edges if sign != "!="]

    def more_of(self, search: Json, conditions: list[tuple[str, str]]) -> tuple[str, list[tuple[str, str]]]:
        """The last equation of a search, and the conditions that it has beyond these."""
        *equations, last = search["equations"]
        is_own = equations == self.stored["equations"] and search["variables"] == self.names
        require(is_own and not {"uncertainty", "equations"} & set(search["region"]), "a search is of another system")
        own = comparisons(search["region"], self.names)
        return last, [condition for condition in own if condition not in conditions + self.ends]

    def confirm_text(self, text: str, value: Callable[[Hurwitz], Number]) -> None:
        (tree,), draw, compared = trees_of([text], self.names), Random(1), 0
        centres = [branch["points"][len(branch["points"]) // 2] for branch in self.stored["branches"]]
        for index in range(POINTS):
            p, *x = centres[index % len(centres)] if centres else [0.7] * len(self.names)
            point = [own + draw.uniform(-0.01, 0.01) * (abs(own) or 1) for own in (*x, p)]
            try:
                own = value(Hurwitz(self.equations, [(c, c) for c in point]))
            except Unconfirmed:
                continue
            stated = Evaluation([(c, c) for c in point])(tree)
            require(stated and own.overlaps(ball(hull(stated))), "a determinant is not that of the equations")
            compared += 1
        require(compared, "a determinant could not be compared")

    def confirm_searches(self) -> None:
        determinant, more = self.more_of(self.evidence["singular"], self.closure)
        require(not more, "the search for singular roots is of a smaller region")
        self.confirm_text(determinant, lambda own: own.determinant)
        if "hopf" in self.evidence:
            orlando, more = self.more_of(self.evidence["hopf"], self.closure)
            require(all(sign == ">=" for _, sign in more), "the search for Hopf points is of a smaller region")
            self.confirm_text(orlando, lambda own: own.delta(self.size - 1))
            for text, _ in more:
                self.confirm_text(text, lambda own: own.frequency)

    def confirm_tameness(self) -> None:
        edges = zip(trees_of([text for text, _ in self.edges], self.names), self.edges, strict=True)
        within = self.stored["within"] | {self.names[-1]: self.stored["vary"]}
        whole = [
            (extent(within[name][0], 0, self.names), extent(within[name][1], 1, self.names)) for name in self.names
        ]
        covers = [[inward(side["re"]) for side in own["box"]] for own in self.evidence["untame"]]
        Taming(self.equations, [(tree, sign) for tree, (_, sign) in edges]).confirm(whole, [*covers])

    def kinds(self) -> Iterator[tuple[str, Json]]:
        """Each kind of event that is proved, with its boxes."""

        def real_roots(search: Json) -> list[Json]:
            return [own["cluster"] for own in search["results"] if Cluster(own, [None, None]).has_a_real_root]

        for own in real_roots(self.evidence["singular"]):
            yield "fold" if own["count"] == 1 else "singular", own["inner"]
        for own in real_roots(self.evidence["hopf"]) if "hopf" in self.evidence else ():
            if Hurwitz(self.equations, box_of(own["inner"])).frequency > 0:
                yield "hopf", own["inner"]
        sides = [re.split(" (?:<=|>=|!=|<|>) ", text) for text in self.stored["constraints"]]
        sides += [[name, end] for name, ends in self.stored["within"].items() for end in ends if end]
        for search in (own["search"] for own in self.evidence["edges"]):
            require(self.more_of(search, [])[0] in [f"{a} - ({b})" for a, b in sides], "an edge is not the region's")
            yield from (("edge", own["inner"]) for own in real_roots(search))

    def confirm_events(self) -> None:
        proved = [(kind, [box["re"] for box in boxes]) for kind, boxes in self.kinds()]
        for event in self.stored["events"]:
            own = (event["kind"], [side["re"] for side in event["x"]] + [event["parameter"]])
            is_named = [side["name"] for side in event["x"]] == self.names[:-1]
            require(own in proved and is_named, f"the event at {event['parameter'][0]} is not among the roots")
            if "exact" in event:
                value = ball(hull(Evaluation([])(trees_of([event["exact"]], [])[0])))
                require(value.overlaps(ball(box_of([{"re": event["parameter"]}])[0])), "an exact value is outside")

    def confirm_ranges(self) -> None:
        stored, evidence = self.stored, self.evidence
        ends = [Fraction(own[end]) for own in stored["ranges"] for end in ("from", "to")]
        require(all(a < b for a, b in pairwise(ends)), "the ranges are not in order")
        require(
            all(Fraction(stored["vary"][0]) <= end <= Fraction(stored["vary"][1]) for end in ends), "one is outside"
        )
        gaps = stretches(evidence["singular"]) + stretches({"region": {"unresolved": evidence["untame"]}})
        branches: Counter[tuple[int, bool | None]] = Counter()
        for index, (own, count) in enumerate(zip(stored["ranges"], evidence["counts"], strict=True)):
            lo, hi, search = Fraction(own["from"]), Fraction(own["to"]), count["search"]
            require(all(hi < start or end < lo for start, end in gaps), f"range {index} may hold an event")
            last, more = self.more_of(search, self.edges)
            has_all = set(self.edges) <= set(comparisons(search["region"], self.names)) and not more
            is_inside = last == f"{self.names[-1]} - ({count['at']})" and lo <= Fraction(count["at"]) <= hi
            roots = len(search["results"])
            is_counted = search["region"]["roots"] == {"min": roots, "max": roots} and roots == own["roots"]
            require(has_all and is_inside and is_counted, f"range {index} is not counted by its search")
            hopf = stretches(evidence["hopf"]) if "hopf" in evidence else [[-INF, INF]] * (self.size > 1)
            is_kept = stored["rates"] and all(hi < start or end < lo for start, end in hopf)
            signs = [
                Hurwitz(self.equations, box_of(result["cluster"]["inner"])).is_stable if is_kept else None
                for result in search["results"]
            ]
            claimed = own.get("stable")
            require(claimed is None or None not in signs and signs.count(True) == claimed, f"range {index}: `stable`")
            branches.update((index, sign) for sign in signs)
        drawn = Counter((own["range"], own["stable"]) for own in stored["branches"] if own.get("stable") is not None)
        require(drawn <= branches, "the stability of a branch is not proved")

    def confirm_statement(self) -> None:
        require(self.stored["statement"] == diagram_statement(self.stored), "it says something else")
