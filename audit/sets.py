"""Sets of roots that are not finite: periods, and stretches in one variable."""

from itertools import pairwise

from arithmetic import Json, Tree
from budget import Clock, Unconfirmed, require
from corners import punctured, replaced
from exclusion import middle
from germs import Germ, Near, NoValue, beside, is_a_root, point
from grammar import has_variables, parse_all, parts_of
from intervals import ALL, INF, Evaluation, Interval, add, hull, inward, on_intervals
from symbolic import Exact, constant, expression, sympy, vanishes
from tame import is_analytic

HALF_TURNS = {"sin": 2, "cos": 2, "tan": 1}


def movement(tree: Tree, variable: int, length: Exact) -> Exact:
    """The constant by which it changes when the variable is moved, wherever either has a value. None claims nothing."""
    if isinstance(tree, int | str):
        return length if tree == variable else sympy().S.Zero
    moves = [movement(part, variable, length) for part in tree[1:]]
    moving = [index for index, move in enumerate(moves, 1) if move != 0]
    if any(move is None for move in moves) or not moving:
        return None if moving else sympy().S.Zero
    if tree[0] in ("sum", "minus"):
        return sympy().simplify(sum(moves) * (-1 if tree[0] == "minus" else 1))
    others = [part for index, part in enumerate(tree[1:], 1) if index != moving[0]]
    if tree[0] == "product" and not any(map(has_variables, others)):
        return sympy().simplify(expression(("product", *others)) * moves[moving[0] - 1])
    is_whole = tree[0] in HALF_TURNS and sympy().simplify(moves[0] / sympy().pi / HALF_TURNS[tree[0]]).is_Integer
    return sympy().S.Zero if is_whole else None


def window(
    period: Json, texts: list[str], names: list[str], region: Json, conditions: list[tuple[str, str]]
) -> list[tuple[str, str]]:
    """The conditions of the period that was searched. Success guarantees that every root of the region is the image of
    one there, and that the region's other points are in its described boxes if it has any."""
    name, is_from_below = period["variable"], period["includes_from"]
    length, lower, upper = (constant(period[key]) for key in ("length", "from", "to"))
    require(length.is_positive and lower.is_real and vanishes(upper - lower - length), "its window is not one period")

    def stays(text: str) -> bool:
        return bool(movement(parse_all([text], names)[0], names.index(name), length) == 0)

    require(all(map(stays, texts)), "the equations are not shown to have the period")
    own = [
        (f"{name} - ({period['from']})", ">=" if is_from_below else ">"),
        (f"{period['to']} - ({name})", ">" if is_from_below else ">="),
    ]
    x = sympy().symbols(f"x:{len(names)}")
    ends = [(expression(parse_all([text], names)[0], x), sign) for text, sign in own]
    goes_on = [True, True]
    for text, sign in (condition for condition in conditions if not stays(condition[0])):
        value = expression(parse_all([text], names)[0], x)
        same = [end for end, (bound, relation) in enumerate(ends) if sign == relation and vanishes(value - bound)]
        require(same, "a condition neither repeats nor ends the window")
        goes_on[same[0]] = False
    require(any(goes_on), "the region is no more than its window")
    described = [[inward(side["re"]) for side in box["box"]] for box in region["unresolved"] if box.get("described")]
    rays = [(-INF, Near().values(point(period["from"]))[0]), (Near().values(point(period["to"]))[1], INF)]
    for ray in (ray for ray, is_there in zip(rays, goes_on, strict=True) if is_there and described):
        beyond = [ray if other == name else ALL for other in names]
        is_held = (all(lo <= a and b <= hi for (lo, hi), (a, b) in zip(box, beyond, strict=True)) for box in described)
        require(any(is_held), "the roots beyond the window are in no box")
    return own


def branch_at(tree: Tree, x: float) -> Tree:
    """Without its kinks, and equal to it about x, where it is analytic."""
    changes: dict[Tree, Tree] = {}
    for part in parts_of(tree):
        if part[0] in ("abs", "step") and (value := Evaluation([(x, x)])(on_intervals(part[1], "0"))):
            lo, hi = hull(value)
            if lo > 0 or hi < 0:
                sign = "sum" if lo > 0 else "minus"
                changes[part] = (sign, part[1]) if part[0] == "abs" else ("number", str(int(lo > 0)), "")
    return replaced(tree, changes)


def confirm_vanishing(
    equations: list[Tree], ends: tuple[Germ | None, Germ | None], whole: Interval, reach: float
) -> None:
    """That they vanish between two breaks, or to the end of `whole`: they are analytic there, and 0 about a point."""
    sides = list(whole)
    for index, (end, side) in enumerate(zip(ends, (1, -1), strict=True)):
        if end is not None:
            try:
                for tree in equations:
                    Near(reach)(tree, [beside(end, side)])
            except NoValue:
                raise Unconfirmed("an equation has no value in a stretch") from None
            sides[index] = add(Near().values(end), (side * reach,) * 2)[index]
    lo, hi = sides
    require(lo < hi, "its breaks are out of order")
    trees, waiting = [on_intervals(tree, "0") for tree in equations], [(lo, hi)]
    while waiting:
        Clock.look()
        if not is_analytic(trees, Evaluation([piece := waiting.pop()])):
            require(piece[0] < middle(piece) < piece[1], "an equation may not be analytic in a stretch")
            waiting += [(piece[0], middle(piece)), (middle(piece), piece[1])]
    sample = middle((0.0, hi) if lo < 0 < hi else (lo, hi))
    x = sympy().Symbol("x", positive=True) * (1 if sample > 0 else -1)
    require(all(vanishes(expression(branch_at(tree, sample), [x])) for tree in equations), "an identity is not shown")


def stretch_cover(stretch: Json, equations: list[Tree], whole: Interval, described: list[Interval]) -> Interval:
    """An interval with no other root, once all that the stretch says is confirmed."""
    texts, lower, upper = stretch["breaks"], stretch["from"], stretch["to"]
    require(
        [lower] * bool(lower) == texts[: bool(lower)] and (not upper or upper == texts[-1]), "its ends are no breaks"
    )
    breaks = list(map(point, texts))
    ends: list[Germ | None] = [*[None] * (not lower), *breaks, *[None] * (not upper)]
    require(len(ends) > 1, "it is one point")
    for pair in pairwise(ends):
        confirm_vanishing(equations, pair, whole, stretch["reach"])
    left_out = [text for text, x in zip(texts, breaks, strict=True) if not is_a_root(equations, [x])]
    require(stretch["except"] == left_out, "other points are left out")
    own = [whole[side] if end is None else Near().values(end)[1 - side] for side, end in enumerate((ends[0], ends[-1]))]
    require(any(lo <= own[0] and own[1] <= hi for lo, hi in described), "it is in no box")
    return (
        punctured(equations, breaks[0], (-1,))[0] if lower else -INF,
        punctured(equations, breaks[-1], (1,))[1] if upper else INF,
    )
