"""The special functions, by Arb's own. A name has its order after a space, as in `besselj 1/2`."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import flint

acb: Any = flint.acb
arb: Any = flint.arb
fmpq: Any = flint.fmpq
Number: TypeAlias = Any
INF = math.inf
PLAIN = ("erfc", "erfinv", "erfcinv", "gamma", "loggamma", "digamma", "lambertw", "ellipk", "ellipe")
BESSEL = ("besselj", "bessely", "besseli", "besselk")
WITH_AN_ORDER = (*BESSEL, "polygamma", "dellipk", "dellipe")
# Each derivative of these is the next of a family.
FAMILIES = {"loggamma": "polygamma -1", "digamma": "polygamma 0", "ellipk": "dellipk 0", "ellipe": "dellipe 0"}
# The derivative of Z(ν) is half of these multiples of Z(ν − 1) and Z(ν + 1).
NEIGHBOURS = {"besselj": (1, -1), "bessely": (1, -1), "besseli": (1, 1), "besselk": (-1, -1)}


def is_special(name: str) -> bool:
    return name in PLAIN or " " in name


def parts(name: str) -> tuple[str, Number]:
    kind, _, order = FAMILIES.get(name, name).partition(" ")
    return kind, fmpq(order or 0)


def shifted(name: str, by: int) -> str:
    kind, order = parts(name)
    return f"{kind} {order + by}"


def is_off_the_cut(z: Number) -> bool:
    return bool(z.real > 0 or 0 not in z.imag)


def inverse_error(kind: str, z: Number) -> Number:
    """Arb has these on the real line only. A box that Krawczyk's map sends into itself holds the continuation."""
    y, function = acb(getattr(z.real.mid(), kind)()).mid(), getattr(acb, kind.removesuffix("inv"))
    if z.imag == 0:
        return acb(getattr(z.real, kind)())

    def slope(y: Number) -> Number:
        return (-y * y).exp() * (2 if kind == "erfinv" else -2) / acb.pi().sqrt()

    over = (1 / slope(y)).mid()
    step = (acb(z.real, z.imag.union(0)) - function(y)) * over
    room = acb(*[arb(0, 2 * step.abs_upper())] * 2)
    rest = (1 - slope(y + room) * over) * room
    return y + (z - function(y)) * over + rest if room.contains_interior(step + rest) else acb("nan")


def value(name: str, z: Number) -> Number:
    """NaN unless it is analytic on the ball."""
    kind, order = parts(name)
    is_entire = kind in ("besselj", "besseli") and order.q == 1
    beyond = {"lambertw": z + (-acb(1)).exp(), "dellipk": 1 - z, "dellipe": 1 - z}.get(kind, z)
    has_a_cut = (
        kind in ("lambertw", "dellipk", "dellipe", *BESSEL) and not is_entire or order == -1 and kind == "polygamma"
    )
    if has_a_cut and not is_off_the_cut(beyond) or not z.is_finite():
        return acb("nan")
    if kind in BESSEL:
        return getattr(z, f"bessel_{kind[-1]}")(acb(order))
    if kind == "polygamma":
        return z.lgamma() if order == -1 else z.polygamma(acb(order))
    if kind.startswith("dellip"):
        a, half, k = acb(0.5 if kind == "dellipk" else -0.5), acb(0.5), int(order)
        if k == 0:
            return z.elliptic_k() if kind == "dellipk" else z.elliptic_e()
        factor = acb.pi() / 2 * a.rising(k) * half.rising(k) / math.factorial(k)
        return factor * z.hypgeom_2f1(a + k, half + k, 1 + k, ab=True, abc=True)
    return inverse_error(kind, z) if kind.endswith("inv") else getattr(z, kind)()


def convolved(a: list[Number], b: list[Number], power: int) -> Number:
    return sum(a[k] * b[power - k] for k in range(power + 1))


def taylor(name: str, z: Number, count: int, apply: Callable[[str, Number], Number]) -> list[Number]:
    """Its first coefficients at a ball or a series, of which `apply` takes any function. It is not for erfc."""
    kind, terms = parts(name)[0], [apply(name, z)]
    if kind in BESSEL:
        below, above = NEIGHBOURS[kind]
        near = {by: apply(shifted(name, by), z) if by else terms[0] for by in range(1 - count, count)}
        for k in range(1, count):
            total = sum(near[2 * j - k] * (math.comb(k, j) * above**j * below ** (k - j)) for j in range(k + 1))
            terms.append(total * fmpq(1, 2**k * math.factorial(k)))
    elif kind in WITH_AN_ORDER:
        terms += [apply(shifted(name, k), z) * fmpq(1, math.factorial(k)) for k in range(1, count)]
    elif kind == "gamma":
        digamma = taylor("digamma", z, count - 1, apply) if count > 1 else []
        for k in range(1, count):
            terms.append(convolved(digamma, terms, k - 1) * fmpq(1, k))
    elif kind == "lambertw" and count > 1:
        # With q = 1/(1 + w) and p = w′ = q exp(−w): q′ = −q² p, and p′ = −(1 + q) p².
        q = [apply("inverse", terms[0] + 1)]
        p, pp, qq = [q[0] * apply("exp", terms[0] * -1)], [], []
        for k in range(1, count):
            terms.append(p[k - 1] * fmpq(1, k))
            pp.append(convolved(p, p, k - 1))
            qq.append(convolved(q, q, k - 1))
            p.append((pp[k - 1] + convolved(q, pp, k - 1)) * fmpq(-1, k))
            q.append(convolved(qq, p, k - 1) * fmpq(-1, k))
    elif count > 1:
        # With p = y′ = ±√π exp(y²)/2: p′ = 2 y p².
        p, pp = [apply("exp", terms[0] * terms[0]) * (acb.pi().sqrt() / (2 if kind == "erfinv" else -2))], []
        for k in range(1, count):
            terms.append(p[k - 1] * fmpq(1, k))
            pp.append(convolved(p, p, k - 1))
            p.append(convolved(terms, pp, k - 1) * fmpq(2, k))
    return terms


def monotony(name: str) -> tuple[tuple[float, float], tuple[float, float]] | None:
    """Two doubles that hold all of its real domain, or for one with poles all of the positive axis; and bounds on its
    limits at them. It is monotone between."""
    kind, order = parts(name)
    table = {
        "erfc": ((-INF, INF), (2.0, 0.0)),
        "erfinv": ((-1.0, 1.0), (-INF, INF)),
        "erfcinv": ((0.0, 2.0), (INF, -INF)),
        "lambertw": ((-0.36787944117144233, INF), (-1.0, INF)),
        "dellipk": ((-INF, 1.0), (0.0, INF)),
        "dellipe": ((-INF, 1.0), (INF, 1.0) if order == 0 else (0.0, -INF)),
        "besselk": ((0.0, INF), (INF, 0.0)),
    }
    if kind == "polygamma" and order >= 0:
        return (0.0, INF), (-INF, INF) if order == 0 else (INF if int(order) % 2 else -INF, 0.0)
    return table.get(kind)


def bessel_on(name: str, lo: float, hi: float) -> Number:
    """On a bounded interval of the positive axis, by Gronwall's inequality for the value and the slope together."""
    order, x = parts(name)[1], arb(lo).union(arb(hi))
    own, slope = (term.real for term in taylor(name, acb(x.mid()), 2, value))
    rate = 1 + 1 / arb(lo) + (arb(order) / lo) ** 2
    change = (abs(own) + abs(slope)).upper() * (rate * x.rad()).expm1()
    return own + (slope + arb(0, change.upper())) * arb(0, x.rad())


def bessel_factor(name: str, lo: float, hi: float) -> Number:
    """J or I over (x/2)^ν, which is entire."""
    kind, order = parts(name)
    square = arb(lo).union(arb(hi)) ** 2 / (4 if kind == "besseli" else -4)
    return square.hypgeom_0f1(arb(order) + 1, regularized=True)
