"""That no branch of a diagram ends, escapes or leaves the region, outside some boxes."""

from arithmetic import Tree
from exclusion import Condition, Exclusion
from grammar import parts_of
from intervals import INF, Box, Evaluation, derivative, down, hull, up
from stability import ball, determinant

# A variable, and its value on a face of the region.
Face = tuple[int, float]


def face_of(tree: Tree) -> Face | None:
    """Where a condition is 0, if it is a variable less a double, or the reverse."""
    if isinstance(tree, int):
        return tree, 0.0
    if tree[0] == "minus":
        return face_of(tree[1])
    if tree[0] == "sum" and len(tree) == 3:
        subtracted = tree[2][1] if isinstance(tree[2], tuple) and tree[2][0] == "minus" else None
        match (tree[1], tree[2], subtracted):
            case (int(variable), ("value", (lo, hi), _), _) if lo == hi:
                return variable, -lo
            case (("value", (lo, hi), _), _, int(variable)) if lo == hi:
                return variable, lo
    return None


def is_analytic(trees: list[Tree], on: Evaluation) -> bool:
    kinks = (part[1] for tree in trees for part in parts_of(tree) if part[0] in ("abs", "cbrt"))
    return all(map(on, trees)) and on.is_total and all(lo > 0 or hi < 0 for kink in kinks for lo, hi in on(kink))


class Taming(Exclusion):
    """A box is tame as `docs/certificate.md` says, and is then passed over like one with no root."""

    def __init__(self, equations: list[Tree], edges: list[Condition]) -> None:
        super().__init__(equations, edges, len(equations) + 1)
        self.trees = equations
        # A limit of roots may lie where a strict condition fails, so such boxes are not cleared by that.
        self.nonzero = set()

    def narrow(self, box: Box) -> tuple[Box, list[float]] | None:
        narrowed = None if self.is_tame(box) else super().narrow(box)
        if narrowed is None or not all(hi - lo < INF for lo, hi in narrowed[0]):
            return narrowed
        return narrowed[0], [(hi - lo) / (max(abs(lo), abs(hi)) + 1e-9) for lo, hi in narrowed[0]]

    def vanishing_on(self, faces: set[Face], box: Box) -> list[Tree]:
        held = dict(faces)
        on = Evaluation([(held[k], held[k]) if k in held else (down(lo), up(hi)) for k, (lo, hi) in enumerate(box)])
        return [tree for tree in self.trees if on(tree) == [(0, 0)]] if is_analytic(self.trees, on) else []

    def keeps_to_all(self, faces: set[Face], on: Evaluation) -> bool:
        equations = self.vanishing_on(faces, on.box)
        block = [[ball(hull(on(derivative(tree, variable)))) for variable, _ in faces] for tree in equations]
        return len(equations) == len(faces) == len(dict(faces)) and 0 not in determinant(block)

    def is_tame(self, box: Box) -> bool:
        on, edges = Evaluation(box), [tree for tree, _ in self.conditions]
        if not all(hi - lo < INF for lo, hi in box) or not is_analytic(self.trees + edges, on):
            return False
        met = [face_of(tree) for tree in edges if any(lo <= 0 <= hi for lo, hi in on(tree))]
        faces = {own for own in met if own and own[0] < len(box) - 1 and box[own[0]][0] <= own[1] <= box[own[0]][1]}
        if not all(own in faces for own in met):
            return False
        others = {face for face in faces if not self.vanishing_on({face}, box)}
        return not others or self.keeps_to_all(others, on) or self.keeps_to_all(faces, on)
