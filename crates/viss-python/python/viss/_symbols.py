"""SymPy's expressions as text. A symbol is never a constant, whatever it is called."""

import re
import sys
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import Any

from ._errors import InputError
from ._numbers import is_sympy, number_text

# The printed text needs these for itself.
RESERVED = re.compile(r"π|sqrt|cbrt|exp|log|erf|Abs|Min|Max|Eq|a?(sin|cos|tan|cot|sec|csc)h?")
# In a string, these are constants unless they are declared.
CONSTANTS = {"I", "i", "j", "im", "ii", "pi", "Pi", "E", "e", "ℯ"}
# What each assumption asks of a real root.
SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}


def chosen(printer: Any, condition: Any, then: str, otherwise: str) -> str:
    """`then` where one of SymPy's conditions holds."""
    kind = type(condition).__name__
    if kind in ("BooleanTrue", "BooleanFalse"):
        return then if condition else otherwise
    if condition.is_Relational:
        left, right = printer._print(condition.lhs), printer._print(condition.rhs)
        return f"ifelse({left} {condition.rel_op} {right}, {then}, {otherwise})"
    if kind not in ("And", "Or"):
        plain = condition.to_nnf(simplify=False)
        if plain == condition:
            raise InputError(f"the condition `{condition}` is not made of comparisons")
        return chosen(printer, plain, then, otherwise)
    for part in reversed(condition.args):
        own = chosen(printer, part, then, otherwise)
        then, otherwise = (own, otherwise) if kind == "And" else (then, own)
    return then if kind == "And" else otherwise


def in_pieces(printer: Any, value: Any) -> str:
    """Where no condition holds it has no value, and nor has 1/0."""
    text = f"1/{chosen(printer, value.args[-1].cond, '1', '0')}"
    for piece in reversed(value.args):
        text = chosen(printer, piece.cond, printer._print(piece.expr), text)
    return text


@cache
def printer_class() -> Any:
    from sympy.printing.str import StrPrinter

    def by_name(printer: Any, value: Any, **settings: Any) -> str:
        known = printer.names.get(value) if is_sympy(value) and not value.is_Number else None
        return str(known or StrPrinter._print(printer, value, **settings))

    spellings = {"ImaginaryUnit": "sqrt(-1)", "Exp1": "exp(1)", "Pi": "π", "GoldenRatio": "((1 + sqrt(5))/2)"}
    spellings["TribonacciConstant"] = "((1 + cbrt(19 - 3*sqrt(33)) + cbrt(19 + 3*sqrt(33)))/3)"
    methods: dict[str, Any] = {
        f"_print_{name}": lambda _self, _value, text=text: text for name, text in spellings.items()
    }
    methods |= {"_print_Float": lambda _, value: number_text(value, "a float"), "_print_Piecewise": in_pieces}
    return type("Printer", (StrPrinter,), {**methods, "_print": by_name})


def printed(value: Any, names: dict[Any, str]) -> str:
    if inexact := [own for own in ("EulerGamma", "Catalan") if value.has(getattr(sys.modules["sympy"], own))]:
        raise InputError(
            f"SymPy's `{inexact[0]}` has no closed form; give its digits and their error in `constants`, as in "
            f"`{{'c': '{getattr(sys.modules['sympy'], inexact[0]).evalf(20)} ± 1e-19'}}`"
        )
    printer = printer_class()()
    printer.names = names
    return str(printer.doprint(value))


def constant_text(value: Any) -> str:
    """One of SymPy's numbers in a Python function, as an operand that needs no more brackets."""
    if value.free_symbols:
        raise InputError(f"the function has SymPy's symbol `{min(map(str, value.free_symbols))}` in it")
    return printed(value, {}) if value.is_Number else f"({printed(value, {})})"


def name_of(unknown: Any) -> str:
    return str(unknown.name if getattr(unknown, "is_Symbol", False) else unknown)


def spelled(name: str) -> str:
    """A name of the grammar that is as near as can be."""
    if name.isidentifier() and all(letter.isalpha() or letter in "_0123456789" for letter in name):
        return f"{name}_" if RESERVED.fullmatch(name) else name
    plain = unicodedata.normalize("NFKC", re.sub("([₀-₉]+)", r"_\1", name)).replace("'", "_prime")
    plain = re.sub(r"_+", "_", "".join(c if c.isalpha() or c in "0123456789" else "_" for c in plain)).strip("_")
    return spelled(plain if plain[:1].isalpha() else f"x_{plain}")


def natural(name: str) -> list[Any]:
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"([0-9]+)", name))]


def unknowns_in(expression: Any, declared: set[Any]) -> set[Any]:
    """Its symbols and indexed symbols, and any other of the `declared` unknowns, such as `x(t)`."""
    sympy = sys.modules["sympy"]
    found, walk = set(), sympy.preorder_traversal(expression)
    for part in walk:
        if part.is_Symbol or part in declared or type(part).__name__ in ("Indexed", "MatrixElement"):
            found.add(part)
            walk.skip()
        elif isinstance(part, sympy.core.function.AppliedUndef):
            raise InputError(f"`{part}` is an undefined function; if it is an unknown, list it in `variables`")
    return found


def expressions_in(equation: Any) -> list[Any]:
    """One for each entry of a matrix or of an equation of matrices, and for each part of an `And`."""
    if not is_sympy(equation):
        return [equation]
    sympy = sys.modules["sympy"]
    if equation.is_Poly:
        if equation.domain.is_FiniteField:
            raise InputError(f"the polynomial is modulo {equation.get_modulus()}, and only complex roots can be found")
        return [equation.as_expr()]
    if isinstance(equation, sympy.Eq) and getattr(equation.lhs, "is_Matrix", False):
        return list(sympy.Matrix(equation.lhs) - sympy.Matrix(equation.rhs))
    if getattr(equation, "is_Matrix", False):
        return list(sympy.Matrix(equation))
    if isinstance(equation, sympy.And):
        return [part for argument in equation.args for part in expressions_in(argument)]
    if equation is sympy.true or equation is sympy.false:
        raise InputError(f"SymPy has already decided an equation to be {equation}; give `lhs - rhs` in its place")
    return [equation]


def is_inequality(value: Any) -> bool:
    return is_sympy(value) and bool(value.is_Relational) and value.rel_op != "=="


class Names:
    """The name that each of SymPy's unknowns has in a request."""

    def __init__(self, values: Iterable[Any] = (), declared: Iterable[Any] = ()) -> None:
        listed = {unknown for unknown in declared if is_sympy(unknown)}
        expressions = list(filter(is_sympy, values))
        unknowns = listed.union(*(unknowns_in(value, listed) for value in expressions))
        self.of_unknowns: dict[Any, str] = {}
        self.of_texts: dict[str, str] = {}
        # A symbol may be called `gamma`, unless that function is there too.
        calls = (call for value in expressions for call in value.atoms(sys.modules["sympy"].Function) - listed)
        taken = {type(call).__name__.replace("Piecewise", "ifelse") for call in calls}
        # Those that can keep their names come first.
        for unknown in sorted(unknowns, key=lambda own: (spelled(name_of(own)) != name_of(own), name_of(own))):
            own = name_of(unknown)
            if own in self.of_texts:
                raise InputError(f"two different symbols are called `{own}`")
            name = spelled(own)
            while name in taken:
                name += "_"
            taken.add(name)
            self.of_unknowns[unknown] = self.of_texts[own] = name

    def __call__(self, unknown: Any) -> str:
        """For a symbol, or for its name."""
        return self.of_texts.get(name_of(unknown), name_of(unknown))

    def shown(self) -> dict[str, str]:
        """The user's own name for each that was changed. Results write an index as `x_1` in any case."""
        return {name: own for own, name in self.of_texts.items() if name != own and not re.fullmatch(r"\w+\[\d+]", own)}

    def text(self, value: Any, place: str) -> str:
        """An expression or a number, with every digit."""
        if isinstance(value, str):
            return value
        if not is_sympy(value):
            return number_text(value, place)
        if is_inequality(value):
            return f"{self.text(value.lhs, place)} {value.rel_op} {self.text(value.rhs, place)}"
        return printed(value, self.of_unknowns)

    def variables(self, declared: list[str] | None, named: set[str], has_strings: bool) -> list[str] | None:
        """Declares every symbol that is not `named`. With strings among the equations, the grammar finds the names."""
        free = sorted(set(self.of_unknowns.values()) - named - set(declared or ()), key=natural)
        if declared is not None and free and not has_strings:
            raise InputError(
                f"the symbol `{self.shown().get(free[0], free[0])}` is in neither `variables` nor `constants`"
            )
        if has_strings and (doubtful := CONSTANTS.intersection(free)):
            raise InputError(f"a string would take the symbol `{min(doubtful)}` for a constant; list it in `variables`")
        return declared if declared is not None or has_strings else free

    def assumptions(self, variables: list[str] | None) -> dict[str, set[str]]:
        """For each variable that has any, which of `real`, `integer` and the signs SymPy assumes."""
        kinds = ["real", "imaginary", "integer", "rational", *SIGNS]
        assumed = {
            name: {kind for kind in kinds if getattr(unknown, f"is_{kind}")}
            for unknown, name in self.of_unknowns.items()
            if variables is None or name in variables
        }
        return {name: own for name, own in sorted(assumed.items()) if own}
