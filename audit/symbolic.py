"""Identities, by SymPy. It is loaded only for a claim that needs one."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeAlias

from arithmetic import Tree, rational
from budget import Clock, Unconfirmed, require
from grammar import RealPower, parse, parts_of
from special import BESSEL, is_special, parts

Exact: TypeAlias = Any
NAMES = {"abs": "Abs", "lambertw": "LambertW", "dellipk": "elliptic_k", "dellipe": "elliptic_e"}


@cache
def sympy() -> Any:
    try:
        import sympy as module
    except ImportError:
        raise Unconfirmed("it needs SymPy, which is not installed") from None
    return module


def number(q: Any) -> Exact:
    return sympy().Rational(str(q))


def call(name: str, z: Exact) -> Exact:
    kind, order = parts(name) if is_special(name) else (name, 0)
    if kind == "polygamma" and order == -1:
        return sympy().loggamma(z)
    if kind in (*BESSEL, "polygamma"):
        return getattr(sympy(), kind)(number(order), z)
    if order:
        m = sympy().Dummy()
        return call(f"{kind} 0", m).diff(m, int(order)).subs(m, z)
    if kind == "step":
        return sympy().Heaviside(z, 0)
    if kind in ("inverse", "minus", "cbrt"):
        return 1 / z if kind == "inverse" else -z if kind == "minus" else sympy().real_root(z, 3)
    return getattr(sympy(), NAMES.get(kind, kind))(z)


def expression(tree: Tree, inputs: Sequence[Exact] = ()) -> Exact:
    """It is the tree's value wherever that is analytic. SymPy may give it one elsewhere too."""
    Clock.look()
    if isinstance(tree, int):
        return inputs[tree]
    if tree[0] in ("number", "pi"):
        return sympy().pi if tree[0] == "pi" else number(rational(tree[1]))
    require(tree[0] != "within", "a number with an error has no exact value")
    if isinstance(tree, RealPower):
        _, (_, (_, base), exponent) = tree
        return expression(base, inputs) ** expression(exponent, inputs)
    if tree[0] == "power":
        return expression(tree[1], inputs) ** int(tree[2])
    values = [expression(part, inputs) for part in tree[1:]]
    if tree[0] == "ifelse":
        return sympy().Piecewise((values[1], values[0] > 0), (values[2], True))
    if tree[0] in ("sum", "product"):
        return (sympy().Add if tree[0] == "sum" else sympy().Mul)(*values)
    return call(tree[0], values[0])


def constant(text: str) -> Exact:
    tree = parse(text, {})
    require(all(part[0] != "within" for part in parts_of(tree)), "a closed form has an error")
    return expression(tree)


def vanishes(value: Exact) -> bool:
    """True guarantees that it is 0, for all values of its symbols."""
    own = sympy()
    ways: tuple[Callable[[], Exact], ...] = (
        lambda: value,
        lambda: own.expand(value),
        lambda: own.simplify(value),
        lambda: own.simplify(own.expand(own.expand_func(value).rewrite(own.erf).rewrite(own.exp))),
        lambda: own.simplify(own.expand_trig(value)),
    )
    for way in ways:
        Clock.look()
        if way() == 0:
            return True
    return False
