"""The statements of results and of batches."""

from decimal import Decimal

from arithmetic import Json

NOTHING_WITHIN_ERRORS = "Nothing is proved of the systems within the stated errors."


def is_uncertain(cluster: Json) -> bool:
    return bool(cluster.get("uncertainty") or cluster.get("equations"))


def statement(result: Json) -> str:
    proved = result["proved"]
    root = {True: "a real root", False: "a non-real root", None: "a root"}[proved["real"]]
    cluster = result.get("cluster", {})
    is_named = cluster.get("real_only") or cluster.get("one_root") and cluster["count"] > 1
    words = one_root(cluster, result["variables"]) if is_named else isolated_or_singular(result)
    if "dimension" in proved:
        words = f"The given system has {root} in the box of x. It is not isolated: "
        words += f"the roots about it form a smooth set of dimension {proved['dimension']}."
    if not result.get("errors_left_out"):
        return words
    return f"{NOTHING_WITHIN_ERRORS} {words.replace('given system', 'system as written')}"


def one_root(cluster: Json, names: list[str]) -> str:
    coordinates = ", ".join(f"{name} = {value}" for name, value in zip(names, cluster.get("exact", ()), strict=False))
    place = f" It is {coordinates}." * ("exact" in cluster)
    if cluster.get("real_only"):
        count = "The given system has exactly one real root in the inner box, and no other real one in the outer box."
        return f"{count}{place} No multiplicity is claimed."
    nature = "real and " * bool(cluster.get("real")) + f"of multiplicity {cluster['count']}"
    count = "The given system has exactly one root in the inner box, and no other in the outer box."
    return f"{count} That root is {nature}.{place}"


def isolated_or_singular(result: Json) -> str:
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


def count(number: int, noun: str, verbs: str = "") -> str:
    """`verbs` are the singular and the plural, with a space between."""
    return " ".join([str(number), noun + "s" * (number != 1), *verbs.split()[number != 1 :][:1]])


def roots_statement(own: Json) -> str:
    distinct, real, total = own["distinct"], own["real"], own["with_multiplicity"]
    roots = (
        f"{count(distinct, 'distinct root')} ({total} with multiplicity)"
        if total > distinct
        else count(distinct, "root")
    )
    some = roots + ("" if not real else ", which is real" if distinct == 1 else f", at least {real} of them real")
    if not own["complete"]:
        return (
            f"has at least {some}. It may have others."
            if distinct
            else "is not proved to have a root, nor to have none."
        )
    if not distinct:
        return "has no root."
    if not own.get("distinct_is_exact"):
        bounds = f"at least {distinct} distinct" + f", and at least {real} real" * (real > 0)
        return f"has exactly {count(total, 'root')}, counted with multiplicity; {bounds}."
    if real + own["not_real"] != distinct:
        return f"has exactly {some}."
    natures = {(1, 1): "which is real", (1, 0): "which is not real", (2, 2): "both real"}
    nature = "none of them real" if not real else "all real" if real == distinct else f"{real} of them real"
    return f"has exactly {roots}, {natures.get((distinct, real), nature)}."


def batch_statement(own: Json, paths: Json) -> str:
    within = own.get("within_errors")
    sentences = [f"{'The system as written' if within else 'The given system'} {roots_statement(own)}"]
    if within and not within["with_multiplicity"]:
        sentences.append(NOTHING_WITHIN_ERRORS)
    elif within:
        sentences.append(
            f"Every system within the stated errors has {'exactly' if within['complete'] else 'at least'} "
            f"{count(within['with_multiplicity'], 'root')}, counted with multiplicity, and at least "
            f"{within['distinct']} distinct; no other total is proved of those systems."
        )
    if paths and not own["complete"]:
        lost, unresolved = paths["at_infinity"], paths["unresolved"]
        sentences += [f"{lost} of {count(paths['total'], 'path')} seemed to go to infinity or to a pole."] * (lost > 0)
        sentences += [f"{count(unresolved, 'path', 'is are')} unresolved."] * (unresolved > 0)
        sentences += ["There seem to be curves or surfaces of roots."] * (paths["on_curves"] > 0)
    open_ones = [
        ("not_verified", "point", "is are", "not verified"),
        ("nearby_only", "result", "speaks speak", "only of a nearby system"),
        ("not_proved_isolated", "result", "is are", "not proved isolated"),
    ]
    return " ".join(
        sentences + [f"{count(own[key], noun, verbs)} {rest}." for key, noun, verbs, rest in open_ones if own[key]]
    )


def region_count(region: Json, roots: Json, place: str) -> str:
    subject, other = ("It", "other ") if region.get("stretches") else ("The given system", "")
    subject = "Every system within the stated errors" if is_uncertain(region) else subject
    least, most, boxes = roots["min"], roots["max"], sum(not box.get("described") for box in region["unresolved"])
    kind = other + ("complex" if "imaginary" in region else "real")
    some = count(least, "distinct " * ("imaginary" in region and least != 1) + f"{kind} root")
    unresolved = "1 box is unresolved" if boxes == 1 else f"{boxes} boxes are unresolved"
    if most is None and least == 0:
        return f"No {kind} root {place} is proved, but there may be some: {unresolved}."
    if most is None:
        return f"{subject} has at least {some} {place}. There may be others: {unresolved}."
    if least == most:
        return f"{subject} has {'exactly ' + some if most else f'no {kind} root'} {place}."
    return f"{subject} has between {least} and {most} distinct {kind} roots {place}, all in the boxes of the results."


def stretch_statement(stretch: Json, name: str, every: str) -> str:
    lower, upper, left_out = stretch["from"], stretch["to"], stretch["except"]
    if lower and upper:
        points = f"{name} in {'(' if lower in left_out else '['}{lower}, {upper}{')' if upper in left_out else ']'}"
    elif end := lower or upper:
        points = f"{name} {'>' if lower else '<'}{'=' * (end not in left_out)} {end}"
    else:
        points = f"real {name}"
    inner = ", ".join(text for text in left_out if text not in (lower, upper))
    return f"{every} {points} is a root of the given system{', except ' * bool(inner)}{inner}."


def window(period: Json) -> str:
    lower, upper = ("<=", "<") if period["includes_from"] else ("<", "<=")
    return f"{period['from']} {lower} {period['variable']} {upper} {period['to']}"


def region_statement(region: Json) -> str:
    if "listed" not in region:
        return region_count(region, region["roots"], "in the region")
    periods, stretches = region.get("periods", []), region.get("stretches", [])
    has_conditions = region["constraints"] or any(any(ends) for ends in region["within"].values())
    windows = " and ".join(map(window, periods))
    sentences = []
    for own in stretches:
        every = (
            f"For {windows}, every"
            if windows and own["breaks"]
            else "In the region, every"
            if has_conditions
            else "Every"
        )
        sentences.append(stretch_statement(own, next(iter(region["within"])), every))
    if all(own["breaks"] for own in stretches):
        place = "in the region " * bool(has_conditions) + f"with {windows}" if windows else "in the region"
        sentences += [region_count(region, region["listed"], place)] * all(
            own["from"] or own["to"] for own in stretches
        )
        lengths = " and ".join(f"{own['length']} in {own['variable']}" for own in periods)
        sentences += [f"The roots repeat with the period {lengths}."] * bool(periods)
    return " ".join(sentences)


def format_2_statement(own: Json, paths: Json) -> str:
    total, complete = own["with_multiplicity"], own["complete"]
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
    return " ".join(str(s) for s in sentences if s)


def rounded(value: str, diagram: Json) -> str:
    """To seven digits, or to more where that tells it from the other ends of ranges."""
    own, width = float(value), float(diagram["vary"][1]) - float(diagram["vary"][0])
    gaps = (abs(float(each[end]) - own) for each in diagram["ranges"] for end in ("from", "to"))
    nearest = min((gap for gap in gaps if gap > 1e-13 * max(abs(own), width)), default=float("inf"))
    decimals = next((places for places in range(6, 16) if abs(own) < nearest * 10.0 ** (places - 1)), 16)
    short = Decimal(repr(float(f"{own:.{decimals}e}")) if abs(own) > 1e-13 * width else 0).normalize()
    return f"{short:f}" if short == 0 or Decimal("1e-4") <= abs(short) < 10**9 else f"{short:e}".replace("e+", "e")


def diagram_statement(diagram: Json) -> str:
    ranges, name, vary = diagram["ranges"], diagram["parameter"], diagram["vary"]
    has_a_region = diagram["constraints"] or any(any(ends) for ends in diagram["within"].values())
    subject = "In the region, the given system" if has_a_region else "The given system"

    def clause(index: int, own: Json) -> str:
        roots, stable = own["roots"], own.get("stable")
        first = f"{roots} real root{'s' * (roots != 1)}" if roots else "no real root"
        words = "and " * (0 < index == len(ranges) - 1) + (
            first if not index else first.replace("real ", "") if roots else "none"
        )
        if roots and stable is not None:
            words += (
                f", {stable or 'none'} of them stable," if roots > 1 else f", which is {'not ' * (not stable)}stable,"
            )
        ends = [end if end in vary else f"about {rounded(end, diagram)}" for end in (own["from"], own["to"])]
        return f"{words} {f'for {name} ' * (not index)}from {ends[0]} to {ends[1]}"

    if not ranges:
        return f"The roots could not be counted for any range of {name}."
    counts = [own["roots"] for own in ranges]
    summed = f"from {min(counts)} to {max(counts)} real roots in each of {len(ranges)} ranges of {name}"
    words = summed if len(ranges) > 6 else "; ".join(clause(*pair) for pair in enumerate(ranges))
    ends = [float(end) for end in (vary[0], *(own[key] for own in ranges for key in ("from", "to")), vary[1])]
    wide = sum(hi - lo > 1e-9 * (ends[-1] - ends[0]) for lo, hi in zip(ends[::2], ends[1::2], strict=True))
    return f"{subject} has {words}." + f" {wide} {'stretch is' if wide == 1 else 'stretches are'} undecided." * (
        wide > 0
    )
