"""Prints special.txt: seeded arguments of each special function, with Arb's value and slope there."""

import math
import random

from flint import acb, arb, ctx, fmpq

ORDERS = ["0", "1", "2", "7", "40", "-3", "1/2", "-1/2", "1/3", "5/2", "-7/4", "901/10"]
# Each function, the places where it is not analytic or changes its method, and how far out it is tried.
FUNCTIONS = {
    ("erfc", "-"): (acb.erfc, [0, 1, 6, 26], 30),
    ("erfinv", "-"): (lambda z: acb(z.real.erfinv()), [-1, 0, 0.5, 1], 1),
    ("erfcinv", "-"): (lambda z: acb(z.real.erfcinv()), [0, 0.5, 1, 2], 2),
    ("gamma", "-"): (acb.gamma, [0, -1, -2, -17, -170, 1.4616, 171.6], 300),
    ("loggamma", "-"): (acb.lgamma, [0, -1, 1, 2, 1.4616], 1e6),
    ("digamma", "-"): (acb.digamma, [0, -1, -30, 1.4616], 900),
    ("polygamma", "1"): (lambda z: z.polygamma(1), [0, -1, -30], 900),
    ("polygamma", "4"): (lambda z: z.polygamma(4), [0, -2], 900),
    ("lambertw", "-"): (acb.lambertw, [0, -math.exp(-1), -0.1], 1e200),
    ("ellipk", "-"): (acb.elliptic_k, [0, 0.125, 1], 1e9),
    ("ellipe", "-"): (acb.elliptic_e, [0, 0.125, 1], 1e9),
}
for order in ORDERS:
    for kind in "jyik":

        def bessel(z, kind=kind, order=order):
            return getattr(z, f"bessel_{kind}")(acb(fmpq(order)))

        FUNCTIONS[f"bessel{kind}", order] = (bessel, [0, 2.404825557695773, abs(float(fmpq(order))), 25], 800)


def part(seeds, places, far):
    side = seeds.choice([-1, 1, 1])
    match seeds.randrange(4):
        case 0:
            return seeds.choice(places) + side * 10 ** seeds.uniform(-14, -1)
        case 1:
            return side * far ** seeds.random()
        case 2:
            return side * 10 ** seeds.uniform(-200, 0) if seeds.random() < 0.3 else side * seeds.uniform(0, 2)
    return side * seeds.uniform(0, min(far, 12))


def value_and_slope(function, z):
    for ctx.prec in (1500, 6000):
        step = arb(2) ** -200 * min(abs(z), 1)
        both = [function(z), (function(z + step) - function(z - step)) / (2 * step)]
        if all(own.is_finite() and own.rel_accuracy_bits() > 150 for own in both):
            return both
    return None


def texts(z, digits):
    return [x.mid().str(digits, radius=False) if abs(x) > abs(z) * 2.0**-140 else "0" for x in (z.real, z.imag)]


seeds = random.Random(1)
print("# A function, its order, an argument, its value to 40 digits and its slope to 20, from Arb. See special.py.")
for (name, order), (function, places, far) in FUNCTIONS.items():
    for index in range(40 if name.startswith("bessel") else 160):
        is_real = index % 3 or "inv" in name
        re, im = float(f"{part(seeds, places, far):.15g}"), 0.0 if is_real else float(f"{part(seeds, [0], 60):.4g}")
        both = value_and_slope(function, acb(re, im)) if re else None
        is_on_a_cut = re < 0 and (name in ("bessely", "besselk") or "/" in order)
        if both and (im or both[0].imag.contains(0) and not is_on_a_cut):
            print(name, order, re, im, *texts(both[0], 40), *texts(both[1], 20))
