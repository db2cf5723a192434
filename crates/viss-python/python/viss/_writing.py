"""A recorded value as an equation: written out, or with named parts where that would be too long or too deep."""

from collections import Counter
from collections.abc import Mapping

from ._errors import InputError
from ._functions import FORMULAS
from ._graph import ATOM, BINDINGS, PRODUCT, SUM, Number, Traced, reached

# An equation is written out if it is this short, or at most so many times as long as with its parts named.
SHORT, MOST_GROWTH = 4096, 8
# And if it has no more brackets inside one another than this, which is well within the limit on nesting.
DEEPEST = 60
# No equation is written out beyond this, since a few lines could fill the memory.
LONGEST = 1 << 24

Piece = str | Traced


def binding(value: Traced) -> int:
    return SUM if value.kind == "-" else BINDINGS.get(value.kind, ATOM)


def bracketed(value: Traced | Number, least: int, names: Mapping[int, str]) -> list[Piece]:
    """In brackets unless it binds at least so tightly."""
    if isinstance(value, Number):
        return [value.text if least == SUM or value.text.replace(".", "").isdigit() else f"({value.text})"]
    if value.serial in names:
        return [names[value.serial]]
    return [value] if binding(value) >= least else ["(", value, ")"]


def pieces(value: Traced, names: Mapping[int, str]) -> list[Piece]:
    """Its own text, around the operands that have no name."""
    if not value.operands:
        return [value.kind]
    if value.kind == "-":
        return ["-", *bracketed(value.operands[0], PRODUCT, names)]
    if value.kind in BINDINGS:
        left, right = value.operands
        least = (ATOM, ATOM) if value.kind == "^" else (binding(value), binding(value) + 1)
        return [*bracketed(left, least[0], names), value.kind, *bracketed(right, least[1], names)]
    first, *others = FORMULAS[value.kind].split("{}")
    pairs = zip(value.operands, others, strict=True)
    return [first, *(piece for own, after in pairs for piece in (*bracketed(own, SUM, names), after))]


def text_of(value: Traced, names: Mapping[int, str]) -> str:
    """With no recursion, since a loop can make a graph of any depth."""
    texts, waiting = [], pieces(value, names)[::-1]
    while waiting:
        piece = waiting.pop()
        if isinstance(piece, str):
            texts.append(piece)
        else:
            waiting += reversed(pieces(piece, names))
    return "".join(texts)


def equation(value: Traced | Number, variables: set[str], names_parts: bool) -> str:
    if isinstance(value, Number):
        return value.text
    nodes = reached([value])
    lengths: dict[int, int] = {}
    depths: dict[int, int] = {}
    too_deep, own_length = set(), 0
    for node in nodes:
        own = pieces(node, {})
        text = "".join(piece for piece in own if isinstance(piece, str))
        below = [piece.serial for piece in own if isinstance(piece, Traced)]
        own_length += len(text)
        lengths[node.serial] = min(len(text) + sum(lengths[serial] for serial in below), LONGEST)
        depths[node.serial] = depth_of(own, depths) + (node.kind in ("-", "^"))
        if depths[node.serial] > DEEPEST:
            too_deep.add(node.serial)
            depths[node.serial] = 0
    length = lengths[value.serial]
    if names_parts and (too_deep or length > max(SHORT, MOST_GROWTH * own_length) or length == LONGEST):
        return with_parts(nodes, too_deep, variables)
    if length == LONGEST:
        raise InputError(f"the function, written out, is past the limit of {LONGEST} characters")
    return text_of(value, {})


def depth_of(own: list[Piece], depths: Mapping[int, int]) -> int:
    level = deepest = 0
    for piece in own:
        if isinstance(piece, str):
            level += piece.count("(") - piece.count(")")
        else:
            deepest = max(deepest, level + depths[piece.serial])
    return deepest


def with_parts(nodes: list[Traced], too_deep: set[int], variables: set[str]) -> str:
    """`(t1 := …; t2 := …; …)`, for the last of `nodes`."""
    uses = Counter(own.serial for node in nodes for own in node.operands if isinstance(own, Traced))
    parts = [node for node in nodes[:-1] if node.operands and (uses[node.serial] > 1 or node.serial in too_deep)]
    stem = "t"
    while any(name.startswith(stem) and name[len(stem) :].isdigit() for name in variables):
        stem += "t"
    names = {node.serial: f"{stem}{index}" for index, node in enumerate(parts, 1)}
    definitions = "".join(f"{names[node.serial]} := {text_of(node, names)}; " for node in parts)
    return f"({definitions}{text_of(nodes[-1], names)})"
