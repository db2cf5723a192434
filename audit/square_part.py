"""What a root of a square part says of all the equations. The part's own result must have been confirmed."""

import re
from itertools import chain

import flint
from arithmetic import Json, Ring, Series, acb, rational
from boxes import ball_of, corners
from budget import require, require_indices
from expansion import Expansion
from grammar import System, has_the_same_values
from linear import nullity
from root import OF_ONE_ROOT, Root

NUMBER = re.compile(r"-?[\d.]+(e[-+]?\d+)?(/\d+)?")


def confirm_equations(result: Json) -> None:
    """That the part is what it says: sums of the given equations, and variables held."""
    part, names, given = result["square_part"], result["variables"], result["equations"]
    own, held = part["result"], part.get("held", [])
    texts = []
    for terms in part["combinations"]:
        require_indices([term["equation"] for term in terms], len(given))
        require(all(NUMBER.fullmatch(term["factor"]) for term in terms), "a factor is no number")
        is_plain = len(terms) == 1 and terms[0]["factor"] == "1"
        products = (f"({term['factor']})*({given[term['equation']]})" for term in terms)
        texts.append(given[terms[0]["equation"]] if is_plain else " + ".join(products))
    require_indices([hold["variable"] for hold in held], len(names))
    for hold in held:
        require(all(map(NUMBER.fullmatch, hold["value"])), "a held value is no number")
        real, imaginary = hold["value"]
        texts.append(f"{names[hold['variable']]} - ({real})" + f" - ({imaginary})*sqrt(-1)" * (imaginary != "0"))
    cluster = own.get("cluster", {})
    has_errors = (
        cluster.get("uncertainty") or cluster.get("equations") or own.get("parameters") or result.get("parameters")
    )
    is_the_part = own["variables"] == names and has_the_same_values(texts, own["equations"], names)
    require(is_the_part and not has_errors, "its result is about another system")


def values_on(result: Json, boxes: Json) -> list[Json]:
    flint.ctx.prec = 200 + 4 * max(len(bound) for box in boxes for bound in box["re"] + box["im"])
    return [acb(value) for value in System(result["equations"], result["variables"])([ball_of(box) for box in boxes])]


def lies_within(inner: Json, outer: Json) -> bool:
    sides = (chain(*(corners(box, rational) for box in boxes)) for boxes in (inner, outer))
    return all(around[0] <= own[0] and own[1] <= around[1] for own, around in zip(*sides, strict=True))


def confirm_refuted(result: Json) -> None:
    require(not result["square_part"].get("held"), "a part that holds a variable does not have every root")
    values = values_on(result, result["square_part"]["result"]["cluster"]["inner"])
    require(any(value.is_finite() and 0 not in value for value in values), "no equation misses 0 there")


def multiplicity(root: Root, texts: list[str]) -> int:
    """The dimension of the dual space of all the equations, at the exact root."""
    system, x = root.exact_system(texts)
    order, last, size = 0, 1, len(x)
    while True:
        order += 1
        ring = Ring(2, order)
        values = system([Series(ring, {(): z, (i,): system.one}) for i, z in enumerate(x)])
        found = nullity(
            [Series(ring, {(): system.one}) * value for value in values],
            size,
            [range(order)] * len(texts),
            range(order + 1),
        )
        if found == last:
            return found
        last = found


def perturb_the_others(derived: Json, rows: list[int], parameters: list[str], names: list[str]) -> None:
    """Each equation outside the part has a b, which is 0."""
    given = derived["perturbed_system"]["equations"]
    require(all(re.fullmatch(r"b_*\d+", name) and name not in names for name in parameters), "names clash")
    others = zip((row for row in range(len(given)) if row not in rows), parameters, strict=True)
    changed = {row: f"{given[row]} - {name}" for row, name in others}
    equations = [changed.get(row, text) for row, text in enumerate(given)]
    derived["perturbed_system"] |= {"parameters": parameters, "equations": equations}
    derived["inclusion"]["b"] = [{"name": name, "re": ["0", "0"], "im": ["0", "0"]} for name in parameters]
    if own := derived["augmented_system"]:
        more = {"variables": own["variables"] + parameters, "equations": own["equations"] + list(changed.values())}
        derived["augmented_system"] = own | more


def confirm_lift(result: Json) -> None:
    part, given, names = result["square_part"], result["equations"], result["variables"]
    own, held = part["result"], part.get("held", [])
    proved, cluster, x = dict(own["proved"]), own.get("cluster"), own["inclusion"]["x"]
    values = values_on(result, x)
    require(proved["unperturbed"] and all(value.is_finite() for value in values), "the part has no root of the system")
    rows = [terms[0]["equation"] for terms in part["combinations"] if len(terms) == 1 and terms[0]["factor"] == "1"]
    is_simple, has_full_rank = own["status"] == "regular", len(rows) == len(given)

    def is_equivalent() -> bool:
        expansion = Expansion(given, names, divides=False)
        return len(rows) == len(part["combinations"]) and expansion.rank(rows) == expansion.rank(
            list(range(len(given)))
        )

    if held:
        require(is_simple and (has_full_rank or is_equivalent()), "the other equations do not follow")
        proved |= {"isolated": False, "multiplicity": {"min": 1, "max": None}, "dimension": len(held)}
        cluster = None
    elif is_equivalent():
        about = values_on(result, cluster["inner"]) if cluster else []
        require(all(value.is_finite() for value in about), "an equation is not analytic about the cluster")
    else:
        root = Root(own)
        others = [text for row, text in enumerate(given) if row not in rows and not values[row] == 0]
        require(not others or all(root.vanishing(others)), "an equation does not vanish")
        if is_simple:
            # The other equations vanish at this root, and need not at its neighbours.
            cluster = cluster if cluster and cluster["count"] == 1 and lies_within(x, cluster["outer"]) else None
        else:
            count = multiplicity(root, given)
            is_the_root = (
                cluster
                and proved["isolated"]
                and cluster["count"] == proved["multiplicity"]["min"]
                and cluster["inner"] == x
            )
            cluster = cluster | {"count": count} if is_the_root else None
            require(count > 1 or cluster, "the root is not proved to be alone")
            proved |= {"isolated": True, "multiplicity": {"min": count, "max": count}}
    inclusion = {key: value for key, value in own["inclusion"].items() if key != "lambda" or is_simple} | {"b": []}
    derived = {
        "status": "regular" if (has_full_rank if held else proved["multiplicity"]["max"] == 1) else "singular",
        "proved": proved,
        "cluster": cluster,
        "inclusion": inclusion,
        "fixed": [names[hold["variable"]] for hold in held] or None,
        "corank_trace": own["corank_trace"],
        "perturbed_system": {"parameters": [], "equations": given, "bound": "0"},
        "augmented_system": own.get("augmented_system") if is_simple else None,
        "dual_basis": None,
        "witness": None,
    }
    if cluster and "cluster" in result:
        # Whether it is one root is confirmed of the whole system.
        derived["cluster"] = {key: cluster[key] for key in cluster if key not in OF_ONE_ROOT}
        derived["cluster"] |= {key: result["cluster"][key] for key in OF_ONE_ROOT if key in result["cluster"]}
    if held:
        perturb_the_others(derived, rows, result["perturbed_system"]["parameters"], names)
    require(all(result.get(key) == value for key, value in derived.items()), "the result says something else")
