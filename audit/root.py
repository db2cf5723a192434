"""The claims of one verified result."""

import math
import re
import sys
from collections.abc import Callable, Sequence
from itertools import product

import flint
from arithmetic import (
    MOST_BITS,
    MOST_UNKNOWNS,
    Algebraic,
    Equations,
    Json,
    Monomial,
    Number,
    Ring,
    Series,
    acb,
    acb_mat,
    arb,
    around,
    binary,
    coefficient,
    fmpq,
    rational,
    size,
)
from boxes import corners, holds, lies_in_disc, overlap
from budget import require, require_indices, require_small
from count import Region
from grammar import System, has_the_same_values
from linear import along_curve, jacobian, krawczyk, nullity, top_forms
from words import is_uncertain

OF_ONE_ROOT = ("one_root", "real", "exact")
FIELDS = {
    "proved": {"real", "isolated", "multiplicity", "unperturbed"},
    "cluster": {"count", "inner", "outer", "uncertainty", "equations", *OF_ONE_ROOT},
    "inclusion": {"x", "b", "lambda", "fits_doubles"},
}


def require_form(result: Json) -> None:
    """What the tests take for granted."""
    proved, count = result["proved"], len(result["variables"])
    require(
        all(set(result.get(key, ())) <= known for key, known in FIELDS.items()) and "fixed" not in result,
        "a field is unknown",
    )
    require(
        count == len(result["equations"]) == len(result["perturbed_system"]["equations"]), "the system is not square"
    )
    require(not any("±" in text for text in result["equations"]), "the equations as written have errors")
    answers = [proved["real"], proved["isolated"], proved["unperturbed"], result["inclusion"]["fits_doubles"]]
    require(all(answer is None or type(answer) is bool for answer in answers), "a claim is neither true nor false")
    numbers = [*proved["multiplicity"].values(), result.get("cluster", {}).get("count")]
    require(all(n is None or type(n) is int and n >= 1 for n in numbers), "a count is not at least 1")
    require(not (result.get("errors_left_out") and is_uncertain(result.get("cluster", {}))), "the errors are left out")
    require_small(0 < result["witness"]["residual_bits"] <= MOST_BITS)
    for before, factor in zip([None, *result["witness"]["factors"]], result["witness"]["factors"], strict=False):
        for key in ("rows", "columns"):
            require_indices(factor[key], count)
            require(not before or set(factor[key]) <= set(before[key]), "the factors are not nested")
        is_sound = len(factor["rows"]) == len(factor["columns"]) and factor["order"] > 1 and any(factor["direction"])
        require(is_sound, "a factor is malformed")


class Root:
    """One verified result. Making it proves the one solution of the augmented system in the witness's region."""

    def __init__(self, result: Json) -> None:
        require_form(result)
        flint.ctx.prec = 2 * result["witness"]["residual_bits"] + 200
        self.result, self.witness, self.proved = result, result["witness"], result["proved"]
        self.count, self.factors = len(result["variables"]), self.witness["factors"]
        self.readers = [rational, lambda text: rational(float(text))][: 1 + result["inclusion"]["fits_doubles"]]
        self.names = result["variables"] + result["perturbed_system"]["parameters"]
        self.system = System(result["perturbed_system"]["equations"], self.names)
        self.lay_out()
        self.centre = [binary(text) for text in self.witness["centre"]]
        self.radii = [arb(2) ** exponent for exponent in self.witness["radii"]]
        require(len(self.centre) == len(self.unknowns) == len(self.rows), "the augmented system is not square")
        test = krawczyk(self.residual(self.system, self.centre), self.slopes, self.centre, self.radii)
        point = self.centre
        for _ in range(4):
            step = test.inverse * acb_mat([[z] for z in self.residual(self.system, point)])
            point = [(z - s).mid() for z, s in zip(point, step.entries(), strict=True)]
        require(self.is_in_region(point), "Newton's method leaves the region")
        errors = test.errors(self.residual(self.system, point))
        self.solution = [around(z, e) for z, e in zip(point, errors, strict=True)]
        self.is_real = self.system.is_real and all(z.imag == 0 for z in self.centre)
        if self.is_real:
            self.solution = [acb(z.real) for z in self.solution]

    def lay_out(self) -> None:
        """`unknowns` and `rows` are pairs of a component and a monomial."""
        orders = [factor["order"] for factor in self.factors]
        require_small(math.prod(orders) * self.count <= MOST_UNKNOWNS)
        self.ring = Ring(2, sum(orders) - len(orders), orders)
        exponents = product(*map(range, reversed(orders)))
        every = [tuple(j for j, k in enumerate(reversed(powers)) for _ in range(k)) for powers in exponents]

        depths = [sum(i in factor["columns"] for factor in self.factors) for i in range(self.count)]
        self.rows = [(i, m) for m in every for i in range(self.count)]
        # The B of factor j are as deep as a variable in the columns of factors 0 to j.
        owners = [j for j, f in enumerate(self.factors) for _ in range((f["order"] - 1) * len(f["columns"]))]
        depths += [] if self.result.get("parameters") else [j + 1 for j in owners]
        multipliers = [(i, m) for m in every[1:] for i, depth in enumerate(depths) if m[0] >= depth]
        constants: list[tuple[int, Monomial]] = [(i, ()) for i in range(len(self.names))]
        self.unknowns = constants[: self.count] + multipliers + constants[self.count :]

    def components(self, unknowns: Sequence[Number]) -> list[Number]:
        components = [Series(self.ring, {}) for _ in self.names]
        for j, factor in enumerate(self.factors):
            for column, entry in zip(factor["columns"], factor["direction"], strict=True):
                components[column].terms[(j,)] = rational(entry)
        for (component, monomial), value in zip(self.unknowns, unknowns, strict=True):
            components[component].terms[monomial] = value
        return components

    def residual(self, system: System, unknowns: Sequence[Number]) -> list[Number]:
        values = system(self.components(unknowns))
        return [coefficient(values[i], self.ring, m) for i, m in self.rows]

    def slopes(self, unknowns: list[Number]) -> list[list[Number]]:
        slopes = jacobian(self.system, self.components(unknowns))
        columns = [[Series(self.ring, {m: 1}) * row[j] for row in slopes] for j, m in self.unknowns]
        return [[column[i][m] for column in columns] for i, m in self.rows]

    def is_in_region(self, point: list[Number]) -> bool:
        return all(abs(z - c) < r for z, c, r in zip(point, self.centre, self.radii, strict=True))

    def field(self) -> tuple[Number, list[Number]]:
        """The number 1 and the unknowns in ℚ(θ), for a primitive element θ of the witness's tower. It is a guess."""
        exact = self.witness.get("exact")
        if exact is None:
            require(all(z.imag == 0 for z in self.centre), "the witness has no exact root")
            exact = {"unknowns": [str(fmpq(m) * fmpq(2) ** e) for m, e in (z.real.man_exp() for z in self.centre)]}
        # The tower's basis, as the matrices of multiplication by each element.
        generic: Number = flint.fmpq_mat([[0]])
        basis, near = [generic + flint.fmpq_mat([[1]])], acb(0)

        def element(text: str, basis: Sequence[Number]) -> Number:
            return sum((b * rational(q) for q, b in zip(text.split(), basis, strict=False)), basis[0] * 0)

        def blocks(count: int, block: Callable[[int, int], Number]) -> Number:
            grid = [[block(i, j).tolist() for j in range(count)] for i in range(count)]
            return flint.fmpq_mat([sum(parts, []) for row in grid for parts in zip(*row, strict=True)])

        for weight, generator in enumerate(exact.get("generators", []), 2):
            relation = [element(text, basis) for text in generator["relation"]]
            count, unit = len(relation), basis[0]
            shift = blocks(count, lambda i, j: relation[i] if j == count - 1 else unit * int(i == j + 1))  # noqa: B023
            generic, *widened = (blocks(count, lambda i, j: b * int(i == j)) for b in [generic, *basis])  # noqa: B023
            basis = [shift**k * b for k in range(count) for b in widened]
            generic, near = generic + shift * weight**3, near + binary(generator["near"]) * weight**3
        powers = [(generic**k).transpose().tolist()[0] for k in range(len(basis))]
        in_theta = [flint.fmpq_poly(row) for row in flint.fmpq_mat(powers).inv().tolist()]
        roots: list[Json] = [(p, z) for p, _ in generic.charpoly().factor()[1] for z, _ in p.complex_roots()]
        minimal, theta = min(roots, key=lambda root: size(root[1] - near))
        field = (minimal, theta, [element(text, in_theta) for text in exact.get("square_roots", [])])
        return Algebraic(1, field), [Algebraic(element(text, in_theta), field) for text in exact["unknowns"]]

    def exactly(self) -> tuple[System, list[Number]]:
        """Success guarantees that these numbers are the solution."""
        one, unknowns = self.field()
        system = System(self.result["perturbed_system"]["equations"], self.names, one)
        require(self.is_in_region([z.ball() for z in unknowns]), "the exact root is outside the region")
        require(all(z == 0 for z in self.residual(system, unknowns)), "the exact root does not solve the system")
        return system, unknowns

    def exact_system(self, texts: list[str]) -> tuple[System, list[Number]]:
        """Other equations in the same variables, and x, both exactly."""
        system, unknowns = self.exactly()
        return System(texts, self.result["variables"], system.one), unknowns[: self.count]

    def vanishing(self, texts: list[str]) -> list[bool]:
        system, x = self.exact_system(texts)
        return [bool(value == 0) for value in system(x)]

    def at_root(self, system: System, unknowns: list[Number]) -> tuple[Equations, list[Number]]:
        """The perturbed system with its b fixed, and x."""
        b = unknowns[len(unknowns) - len(self.names) + self.count :]
        return lambda x: system([*x, *b]), unknowns[: self.count]

    def confirm_boxes(self) -> None:
        inclusion, others = self.result["inclusion"], len(self.names) - self.count
        require([box["name"] for box in inclusion["x"] + inclusion["b"]] == self.names, "they have other names")
        absent = [None] * (len(self.unknowns) - self.count - others)
        boxes = inclusion["x"] + (inclusion.get("lambda") or absent) + inclusion["b"]

        def hold(solution: list[Number]) -> bool:
            pairs = list(zip(boxes, solution, strict=True))
            return all(holds(box, z, read) for box, z in pairs if box for read in self.readers)

        if not hold(self.solution):
            # A box may be a single point.
            self.solution = [z.ball() for z in self.exactly()[1]]
            require(hold(self.solution), "one does not hold the solution")
        for (box, centre, radius), read in product(zip(boxes, self.centre, self.radii, strict=True), self.readers):
            require(not box or lies_in_disc(box, centre, radius, read), "one leaves the region of uniqueness")

    def confirm_texts(self) -> None:
        result, perturbed = self.result, self.result["perturbed_system"]
        own = result.get("parameters", [])
        term = r" - ({})(\*(\w+|\([-+*.\w ]+\))(\^\d+)?)?".format("|".join(perturbed["parameters"][len(own) :]) or "$^")
        require(perturbed["parameters"][: len(own)] == own and len(set(self.names)) == len(self.names), "names clash")
        System(result["equations"], result["variables"] + own)
        for given, changed in zip(result["equations"], perturbed["equations"], strict=True):
            require(re.fullmatch(f"{re.escape(given)}({term})*", changed), "b = 0 does not give the system back")
        for box in result["inclusion"]["b"] if self.proved["unperturbed"] is not True else ():
            reach = max(a * a + b * b for a, b in product(*corners(box, rational)))
            require(reach <= rational(perturbed["bound"]) ** 2, "b is larger than its bound")
        trace = [len(f["columns"]) for f in self.factors for _ in range(f["order"] - 1)] + [0]
        require(result["corank_trace"] == trace == [step["corank"] for step in result["steps"]], "the trace is another")
        require(result["status"] == ("singular" if self.factors else "regular"), "the status is another")
        if printed := result.get("augmented_system"):
            point = [z * (1 + arb(k).sin() / 4096) + arb(k).cos() / 4096 for k, z in enumerate(self.centre)]
            names, values = list(printed["variables"]), list(point)
            for definition in printed["definitions"]:
                values += System([definition["value"]], names)(values)
                names.append(definition["name"])
            pairs = zip(System(printed["equations"], names)(values), self.residual(self.system, point), strict=True)
            require(
                all(0 in acb(a - b) and acb(a - b).is_finite() for a, b in pairs), "the augmented system is another"
            )
        if basis := result.get("dual_basis"):
            require(self.is_breadth_one() and len(basis["curve"]) == self.factors[0]["order"], "there is no such curve")
            for k, boxes in enumerate(basis["curve"]):
                pairs = zip(boxes, self.components(self.solution)[: self.count], strict=True)
                require(all(holds(box, acb(x[(0,) * k]), rational) for box, x in pairs), "the dual basis is another")

    def is_breadth_one(self) -> bool:
        return len(self.factors) == 1 and len(self.factors[0]["columns"]) == 1

    def confirm_unperturbed(self) -> None:
        claim, others = self.proved["unperturbed"], len(self.names) - self.count
        require(claim is None or not self.result.get("parameters"), "it has no meaning with parameters")
        b = self.solution[len(self.solution) - others :]
        if claim is False:
            require(any(0 not in z for z in b), "no box of b misses 0")
        elif claim and not all(z == 0 for z in b):
            require(all(z == 0 for z in self.exactly()[1][-others:]), "the exact b is not 0")

    def confirm_real(self) -> None:
        if self.proved["real"] is False:
            require(any(0 not in z.imag for z in self.solution[: self.count]), "no imaginary part misses 0")
        elif self.proved["real"] and not self.is_real and not all(z.imag == 0 for z in self.solution[: self.count]):
            require(all(z.value.degree() < 1 for z in self.exactly()[1][: self.count]), "the root is not rational")

    def local_nullity(self, equations: Equations, x: list[Number], order: int) -> int:
        ring, split, one = Ring(2, order), self.factors[0], x[0] * 0 + 1
        values = equations(along_curve(equations, x, split, ring, [one] * self.count))
        left = [Series(ring, {(): one}) * values[row] for row in split["rows"]]
        return nullity(left, len(left), [range(order)] * len(left), range(order + 1))

    def confirm_multiplicity(self) -> None:
        """And isolation. `low` and `high` are proved bounds, and `high` is None where the root may not be isolated."""
        isolated, least, most = self.proved["isolated"], *(self.proved["multiplicity"][end] for end in ("min", "max"))
        low, high = (2, None) if self.factors else (1, 1)
        equations, x = self.at_root(self.system, self.solution)
        if self.is_breadth_one():
            low = high = self.factors[0]["order"]
        elif order := self.witness.get("isolated_at_order"):
            high = self.local_nullity(equations, x, order)
            require(high <= order, "the Macaulay matrix has too high a nullity")
        elif self.witness.get("isolated_at_infinity") and self.system.is_polynomial and (most != least or low >= least):
            degrees, forms = zip(*top_forms(equations, self.count), strict=True)
            top = sum(degrees) - self.count + 1
            shifts = [range(top - degree, top - degree + 1) for degree in degrees]
            require(all(degrees) and not nullity(list(forms), self.count, shifts, range(top, top + 1)), "the top forms")
            high = math.prod(degrees)
        order, bezout = 0, math.inf
        if isolated is False and self.system.is_polynomial:
            bezout = math.prod(degree for degree, _ in top_forms(equations, self.count))
            equations, x = self.at_root(*self.exactly())
            line = Series(Ring(2, sys.maxsize), {(0,): 1})
            for axis in range(self.count):
                values = map(line.lift, equations([line + z if i == axis else z for i, z in enumerate(x)]))
                if all(z == 0 for value in values for z in value.terms.values()):
                    low, bezout = least, -1
        last = 1
        while low < least or (
            low <= bezout if isolated is False else (isolated or most) and (high or math.inf) > (most or sys.maxsize)
        ):
            require(low != high, f"the multiplicity is {low}")
            equations, x = self.at_root(*self.exactly()) if order == 0 else (equations, x)
            order += 1 + order // (2 if isolated is False else 8)
            found = self.local_nullity(equations, x, order)
            low, high, last = max(low, found), found if found == last else high, found
        require(isolated is not False or high is None and most is None, "the root is isolated")

    def is_inner(self, place: list[Number]) -> bool:
        pairs = zip(self.result["cluster"]["inner"], place, strict=True)
        return all(holds(box, z, read) for box, z in pairs for read in self.readers)

    def confirm_cluster(self) -> None:
        cluster, result = self.result["cluster"], self.result
        require(not result.get("parameters"), "it has no meaning with parameters")
        texts, is_certain = cluster.get("equations") or result["equations"], not is_uncertain(cluster)
        is_the_system = has_the_same_values(texts, result["equations"], result["variables"])
        require(is_the_system, "its equations with errors are not the system's")
        require(all(map(overlap, result["inclusion"]["x"], cluster["outer"])), "it is not around the box of x")
        system = System(texts, result["variables"], uncertainty=cluster.get("uncertainty") or "0")
        if "inner" in self.witness:
            region = Region(system, self.witness["inner"])
            at_least = region.at_least()
            while not self.is_inner(place := list(map(around, region.centre, region.reach))):
                at_least = region.at_least()
        else:
            require(is_certain and self.proved["unperturbed"] and self.proved["isolated"], "it has no lower bound")
            at_least, place = self.proved["multiplicity"]["min"], self.solution[: self.count]
        if "outer" in self.witness:
            region = Region(system, self.witness["outer"])
            at_most, centre, radii = region.at_most(), region.centre, region.radii
        else:
            require(is_certain and not self.factors, "it has no upper bound")
            at_most, centre, radii = 1, self.centre, self.radii
        require(at_least == cluster["count"] == at_most, f"its bounds are {at_least} and {at_most}")
        sides = list(zip(result["variables"], cluster["inner"], cluster["outer"], place, centre, radii, strict=True))
        for (name, inner, outer, z, c, r), read in product(sides, self.readers):
            nested = all(
                a[0] >= b[0] and a[1] <= b[1] for a, b in zip(corners(inner, read), corners(outer, read), strict=True)
            )
            require(inner["name"] == name == outer["name"], "its boxes have other names")
            require(
                holds(inner, z, read) and nested and lies_in_disc(outer, c, r, read), "its boxes do not fit the regions"
            )
