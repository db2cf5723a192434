"""Boxes about a kink, a jump, the end of a domain or 0/0: that each has just one real root, or none."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import flint
from arithmetic import Json, Tree, arb, rational
from boxes import corners, holds
from budget import Unconfirmed, require, require_small
from exclusion import Exclusion
from germs import Germ, Near, clear_ends, clear_side, is_a_root, point
from grammar import System, has_variables, parse_all, parts_of
from intervals import ALL, Box, Evaluation, Interval, call, derivative, enclosing, hull, inward, on_intervals

MOST_KINKS = 4
# Each is defined at 0, and vanishes just there.
VANISHING = ("minus", "abs", "sqrt", "cbrt")


def outward(box: Json) -> Interval:
    require(box["im"] == ["0", "0"], "a box is not real")
    return hull([enclosing(arb(end)) for end in corners(box, rational)[0]])


def require_within(texts: list[str], boxes: Json) -> None:
    flint.ctx.prec = 200 + 4 * max(len(bound) for box in boxes for bound in box["re"] + box["im"])
    for text, box in zip(texts, boxes, strict=True):
        require("±" not in text, "a closed form has an error")
        value = System([text], [])([])[0]
        is_a_bound = any(text == bound for bound in box["re"]) and holds(box | {"re": ["0", "0"]}, value * 0, rational)
        require(is_a_bound or holds(box, value, rational), f"`{text}` is not in its box")


def punctured(equations: list[Tree], centre: Germ, sides: tuple[int, ...] = (-1, 1)) -> Interval:
    """The doubles about a point, but for which they have no root on these sides of it."""
    lo, hi = (arb(end) for end in Near().values(centre))
    below, above = (clear_side(equations, centre, side) if side in sides else 0.0 for side in (-1, 1))
    return enclosing(hi - below)[1], enclosing(lo + above)[0]


def clear_places(equations: list[Tree], whole: Interval) -> list[Interval]:
    """Intervals of one variable that have no root: far out, and about 0 if an equation has no value there."""
    places, at_zero = list[Interval](), Evaluation([(0.0, 0.0)])
    with suppress(Unconfirmed):
        places += clear_ends(equations, whole)
    with suppress(Unconfirmed):
        is_plain = all(at_zero(on_intervals(tree, "0")) for tree in equations) and at_zero.is_total
        if not is_plain and whole[0] <= 0 <= whole[1] and not is_a_root(equations, [{}]):
            places.append(punctured(equations, {}, (-1,) * (whole[0] < 0) + (1,) * (whole[1] > 0)))
    return places


def replaced(tree: Tree, changes: dict[Tree, Tree]) -> Tree:
    if isinstance(tree, int | str):
        return tree
    own = tuple(replaced(part, changes) for part in (changes[tree] if tree in changes else tree))
    return own if tree in changes else type(tree)(own)


def cases(equations: list[Tree], box: Box) -> Iterator[tuple[list[Tree], list[Tree], list[Tree]]]:
    """Analytic systems that together have every root. Each comes with what is not negative there, and with the square
    roots that have become variables."""
    calls = (part for tree in equations for part in parts_of(tree) if part[0] in ("abs", "step", "sqrt"))
    values = {part: hull(Evaluation(box)(on_intervals(part[1], "0")) or [ALL]) for part in calls if has_variables(part)}
    kinks = [part for part, (lo, hi) in values.items() if lo <= 0 <= hi]
    require_small(len(kinks) <= MOST_KINKS)
    roots, others = [part for part in kinks if part[0] == "sqrt"], [part for part in kinks if part[0] != "sqrt"]
    for signs in product(("sum", "minus"), repeat=len(others)):
        changes: dict[Tree, Tree] = {part: ("sum", len(box) + index) for index, part in enumerate(roots)}
        for part, sign in zip(others, signs, strict=True):
            changes[part] = (sign, part[1]) if part[0] == "abs" else ("number", str(int(sign == "sum")), "")
        squares = [("sum", ("power", changes[part], "2"), ("minus", part[1])) for part in roots]
        sides = [(sign, part[1]) for part, sign in zip(others, signs, strict=True)]
        yield (
            [replaced(tree, changes) for tree in equations + squares],
            [replaced(own, changes) for own in sides],
            roots,
        )


def confirm_alone(equations: list[Tree], x: list[Germ], box: Box) -> None:
    """That the box has no real root but perhaps x, which it holds."""
    if len(x) == 1:
        Exclusion([on_intervals(tree, "0") for tree in equations], [], 1).confirm(box, [[punctured(equations, x[0])]])
        return
    for system, sides, roots in cases(equations, box):
        whole = [*box, *(hull(Evaluation(box)(on_intervals(root, "0")) or [(0.0, 0.0)]) for root in roots)]
        conditions = [(on_intervals(side, "0"), ">=") for side in sides]
        exclusion = Exclusion([on_intervals(tree, "0") for tree in system], conditions, len(whole))
        own = x + [Near()(root, x) for root in roots]
        exclusion.confirm(whole, exclusion.widened(list(map(Near().values, own))) if is_a_root(system, own) else [])


def factors(tree: Tree) -> Iterator[Tree]:
    """Of a tree on intervals. It vanishes just where one of these does and the others have values."""
    is_a_power = not isinstance(tree, int) and (
        tree[0] == "power"
        and int(tree[2]) > 0
        or tree[0] == "real_power"
        and tree[2][0] == "value"
        and tree[2][1][0] > 0
    )
    if isinstance(tree, int) or not (
        is_a_power or tree[0] in (*VANISHING, "product") or len(tree) == 2 and tree[0] == "sum"
    ):
        yield tree
    else:
        yield from (factor for part in (tree[1:2] if is_a_power else tree[1:]) for factor in factors(part))


def confirm_by_a_factor(tree: Tree, inner: Interval, outer: Interval) -> None:
    on = Evaluation([outer])
    vanishing = {factor for factor in factors(tree) if call("inverse", hull(on(factor) or [ALL]))[1] is False}
    require(len(vanishing) == 1 and on.is_total, "it is not the zero of one factor")
    (factor,) = vanishing
    # The root of another factor has no value where that is negative.
    others = (own for own in parts_of(tree) if own[0] in ("sqrt", "real_power") and factor not in factors(own))
    require(all(hull(Evaluation([outer])(own[1]) or [ALL])[0] > 0 for own in others), "a factor may have no value")
    least, most = hull(on(derivative(factor, 0)))
    low, high = sorted(hull(Evaluation([(end, end)])(factor)) for end in inner)
    require((least > 0 or most < 0) and low[1] <= 0 <= high[0], "the factor is not proved to have one zero")


def confirm_corner(result: Json) -> None:
    cluster, names = result["cluster"], result["variables"]
    inner, outer = cluster["inner"], cluster["outer"]
    proved = {"real": True, "isolated": None, "multiplicity": {"min": 1, "max": None}, "unperturbed": True}
    claims = {key: value for key, value in cluster.items() if key not in ("inner", "outer", "exact")}
    require(claims == {"count": 1, "one_root": True, "real": True, "real_only": True}, "its cluster says more")
    require(
        result["proved"] == proved and result["inclusion"]["x"] == inner and not result["inclusion"]["b"],
        "it says more",
    )
    require(not any(map(result.get, ("witness", "dual_basis", "augmented_system", "parameters"))), "it says more")
    require([box["name"] for box in inner + outer] == names * 2, "its boxes have other names")
    for near, around in zip(inner, outer, strict=True):
        (lo, hi), (least, most) = corners(near, rational)[0], corners(around, rational)[0]
        require(least <= lo <= hi <= most and near["im"] == ["0", "0"], "its boxes are not nested")
    equations, box = parse_all(result["equations"], names), list(map(outward, outer))
    if "exact" not in cluster:
        require(len(equations) == len(names) == 1, "it has no closed form")
        flint.ctx.prec = 200
        confirm_by_a_factor(on_intervals(equations[0], "0"), inward(inner[0]["re"]), box[0])
        return
    require_within(cluster["exact"], inner)
    x = list(map(point, cluster["exact"]))
    require(is_a_root(equations, x), "its closed form is no root")
    confirm_alone(equations, x, box)


def cleared(clearing: Json, equations: list[Tree]) -> Box:
    """Its box, once that is confirmed to have no real root."""
    require_within(clearing["point"], clearing["box"])
    x = list(map(point, clearing["point"]))
    require(not is_a_root(equations, x), "a clearing has a root")
    confirm_alone(equations, x, list(map(outward, clearing["box"])))
    return [inward(side["re"]) for side in clearing["box"]]
