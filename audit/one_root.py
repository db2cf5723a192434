"""That the roots of a confirmed cluster are one point: its outer box has a root whose multiplicity is the count."""

import math
from collections import Counter
from itertools import count as counting

from arithmetic import Json, Number, Tree, acb, acb_mat, arb, around, middle, monomials, rational
from boxes import ball_of, corners, holds
from budget import Unconfirmed, require
from corners import require_within
from grammar import System, parse_all
from linear import jacobian, krawczyk
from symbolic import Exact, constant, expression, sympy, vanishes


def is_zero(value: Exact) -> bool:
    """A wrong pivot could make a rank too low, so it must be decided either way."""
    if value != 0 and abs(value.evalf(30, chop=True, maxn=200)) > 0 and abs(value.evalf(60)) > 1e-45:
        return False
    require(vanishes(value), "an identity is not shown")
    return True


def has_the_multiplicity(trees: list[Tree], point: list[Exact], least: int) -> bool:
    """By the nullities of Macaulay's matrices."""
    # SymPy differentiates abs and sign only of real symbols.
    x = sympy().symbols(f"x:{len(point)}", real=all(own.is_real for own in point) or None)
    at = dict(zip(x, point, strict=True))
    derivatives: list[dict[tuple[int, ...], Exact]] = [{(): expression(tree, x)} for tree in trees]
    if not all(vanishes(own[()].subs(at)) for own in derivatives):
        return False
    terms, nullity = [dict[tuple[int, ...], Exact]() for _ in trees], 1
    for order in counting(1):
        if nullity >= least:
            break
        for own, known in zip(derivatives, terms, strict=True):
            for m in monomials(len(x), range(order, order + 1)):
                own[m] = own[m[:-1]].diff(x[m[-1]])
                value = own[m].subs(at) / math.prod(map(math.factorial, Counter(m).values()))
                known[m] = 0 if is_zero(value) else value
        columns = monomials(len(x), range(order + 1))
        shifts = monomials(len(x), range(order))
        rows = [{tuple(sorted(shift + m)): c for m, c in known.items()} for known in terms for shift in shifts]
        matrix = sympy().Matrix([[row.get(m, 0) for m in columns] for row in rows])
        before, nullity = nullity, len(columns) - matrix.rank(iszerofunc=is_zero)
        if nullity == before:
            return False
    return True


def powers(tree: Tree) -> Counter[Tree]:
    """Its factors, each with its exponent."""
    if isinstance(tree, int) or tree[0] not in ("product", "power", "minus"):
        return Counter([tree])
    if tree[0] == "power":
        return Counter({factor: k * int(tree[2]) for factor, k in powers(tree[1]).items()})
    return sum(map(powers, tree[1:]), Counter())


def by_factors(result: Json) -> int:
    """A multiplicity that some root in the outer box has at least: one factor of each equation vanishes there."""
    system, cluster = System([], []), result["cluster"]
    near = [ball_of(box) for box in cluster["inner"]]

    def may_vanish(factor: Tree) -> bool:
        return 0 in acb(system.evaluate(system.fold(factor), near))

    trees = parse_all(result["equations"], result["variables"])
    chosen = [next(pair for pair in powers(tree).most_common() if may_vanish(pair[0])) for tree in trees]
    system.trees = [system.fold(factor) for factor, _ in chosen]
    x: list[Number] = list(map(middle, near))
    for _ in range(12):
        step = acb_mat(jacobian(system, x)).solve(acb_mat([[z] for z in system(x)]), algorithm="approx")
        x = [(z - s).mid() for z, s in zip(x, step.entries(), strict=True)]
    radii = [(abs(z) + 1).upper() * arb(2) ** -120 for z in x]
    krawczyk(system(x), lambda inputs: jacobian(system, inputs), x, radii)
    sides = zip(cluster["outer"], map(around, x, radii), strict=True)
    require(all(holds(box, z, rational) for box, z in sides), "the zero of its factors is elsewhere")
    return math.prod(k for _, k in chosen)


def confirm_one_root(result: Json) -> None:
    cluster, texts, names = result["cluster"], result["equations"], result["variables"]
    require(
        cluster.get("one_root") is True and not cluster.get("uncertainty") and not cluster.get("equations"),
        "it is malformed",
    )
    point = list(map(constant, cluster.get("exact", [])))
    if "exact" in cluster:
        require_within(cluster["exact"], cluster["outer"])
        values = System(texts, names)([System([text], [])([])[0] for text in cluster["exact"]])
        require(all(acb(value).is_finite() for value in values), "an equation is not analytic at its closed form")
        require(
            has_the_multiplicity(parse_all(texts, names), point, cluster["count"]), "its closed form is not all of it"
        )
    elif cluster["count"] > 1 and (len(texts) != len(names) or by_factors(result) < cluster["count"]):
        raise Unconfirmed("its factors do not make it one root")
    sides = [
        (corners(inner, rational), corners(outer, rational))
        for inner, outer in zip(cluster["inner"], cluster["outer"], strict=True)
    ]
    is_mirrored = System(texts, names).is_real and all(o[1][0] <= -i[1][1] and -i[1][0] <= o[1][1] for i, o in sides)
    require(not cluster.get("real") or is_mirrored or point and all(z.is_real for z in point), "it is not proved real")
