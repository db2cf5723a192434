"""Boxes of decimals."""

from collections.abc import Callable
from itertools import product

from arithmetic import Json, Number, acb, arb, rational


def corners(box: Json, read: Callable[[str], Number]) -> list[list[Number]]:
    return [[read(lo), read(hi)] for lo, hi in (box["re"], box["im"])]


def ball_of(box: Json) -> Number:
    return acb(*(arb(lo).union(arb(hi)) if lo != hi else arb(lo) for lo, hi in corners(box, rational)))


def holds(box: Json, z: Number, read: Callable[[str], Number]) -> bool:
    return all(lo <= part <= hi for (lo, hi), part in zip(corners(box, read), (z.real, z.imag), strict=True))


def lies_in_disc(box: Json, centre: Number, radius: Number, read: Callable[[str], Number]) -> bool:
    return all(abs(acb(*corner) - centre) < radius for corner in product(*corners(box, read)))


def overlap(box: Json, other: Json) -> bool:
    return all(
        a[0] <= b[1] and b[0] <= a[1] for a, b in zip(corners(box, rational), corners(other, rational), strict=True)
    )
