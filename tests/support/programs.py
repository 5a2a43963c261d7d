"""Seeded programs with big-M rows and fine numbers, and their optima by brute force."""

import random
from fractions import Fraction
from itertools import product

import facetlab as fl


def facility_location(rng, big, sites=4, customers=4):
    """Demand is met from open sites, or bought at a penalty. The optimum has a closed form."""
    opening = [rng.randint(5, 60) for _ in range(sites)]
    price = [[rng.randint(0, 20) for _ in range(sites)] for _ in range(customers)]
    demand, penalty = [rng.randint(1, 9) for _ in range(customers)], rng.randint(15, 100)
    flows = [f"x{i}_{j}" for i in range(customers) for j in range(sites)]
    flows += [f"s{i}" for i in range(customers)]
    rows = [
        " + ".join([f"s{i}", *(f"x{i}_{j}" for j in range(sites))]) + f" >= {d}"
        for i, d in enumerate(demand)
    ]
    for j in range(sites):
        served = [f"x{i}_{j}" for i in range(customers)]
        for lhs in served if j % 2 else [" + ".join(served)]:
            rows.append(f"{lhs} <= {big - rng.choice([0, 0, 1, 7])} y{j}")
    costs = [f"{c} y{j}" for j, c in enumerate(opening)]
    costs += [f"{price[i][j]} x{i}_{j}" for i in range(customers) for j in range(sites)]
    costs += [f"{penalty} s{i}" for i in range(customers)]
    bounds = {f"y{j}": (0, 1) for j in range(sites)} | dict.fromkeys(flows, (0, None))

    def cost(y):
        cheapest = (min([penalty, *(p for p, on in zip(row, y) if on)]) for row in price)
        return sum(c * on for c, on in zip(opening, y)) + sum(map(int.__mul__, demand, cheapest))

    program = fl.IntegerProgram(bounds, rows, flows, " + ".join(costs))
    return program, min(map(cost, product((0, 1), repeat=sites)))


def sequencing(rng, big, jobs=4):
    """Weighted completion times on one machine, with either-or rows. Smith's rule is optimal."""
    lengths = [Fraction(rng.randint(1, 30), 2) for _ in range(jobs)]
    weights = [rng.randint(1, 9) for _ in range(jobs)]
    pairs = [(i, j) for j in range(jobs) for i in range(j)]
    bounds = {f"c{i}": (p, None) for i, p in enumerate(lengths)}
    rows = [f"c{i} + {lengths[j]} <= c{j} + {big} (1 - b{i}_{j})" for i, j in pairs]
    rows += [f"c{j} + {lengths[i]} <= c{i} + {big} b{i}_{j}" for i, j in pairs]
    costs = " + ".join(f"{w} c{i}" for i, w in enumerate(weights))
    program = fl.IntegerProgram(
        bounds | {f"b{i}_{j}": (0, 1) for i, j in pairs}, rows, bounds, costs
    )
    order = sorted(range(jobs), key=lambda i: lengths[i] / weights[i])
    ends = (sum(lengths[j] for j in order[: k + 1]) for k in range(jobs))
    return program, sum(weights[i] * end for i, end in zip(order, ends))


def tight_rows(rng, big, size=7, high=1):
    """Integer rows whose long coefficients nearly cancel at some point, and all their points."""
    names = [f"v{j}" for j in range(size)]
    low = -1 if high > 1 else 0
    box = list(product(range(low, high + 1), repeat=size))
    planted, system = rng.choice(box), []
    for _ in range(rng.randint(1, 3)):
        row = [
            rng.choice([0, 0, 1, 1, -1]) * big // (size * high) + rng.randint(-3, 3) for _ in names
        ]
        rhs = sum(map(int.__mul__, row, planted)) + rng.choice([0, 0, 0, 1, -1])
        system.append((row, rng.choice(["<=", "<=", ">=", ">=", "="]), rhs))
    holds = {"<=": int.__le__, ">=": int.__ge__, "=": int.__eq__}
    points = [x for x in box if all(holds[s](sum(map(int.__mul__, a, x)), b) for a, s, b in system)]
    rows = [f"{linear(a, names)} {s} {b}" for a, s, b in system]
    return fl.IntegerProgram(dict.fromkeys(names, (low, high)), rows), points


def with_one_continuous(rng, big):
    """Random rows on four integers and one continuous variable, whose range has a closed form."""
    names, box = [f"v{j}" for j in range(4)], list(product(range(3), repeat=4))
    system = [
        (
            [rng.choice([0, 0, 0, 1, -1]) * big // 4 + rng.randint(-3, 3) for _ in names],
            rng.choice([0, 1, -1, 2, -3]),
            rng.choice([0, 0, 1]) * big // 4 + rng.randint(-3, 6),
        )
        for _ in range(3)
    ]
    costs, price = [rng.randint(-9, 9) for _ in names], rng.randint(-5, 5)
    values = []
    for x in box:
        room = [(g, b - sum(map(int.__mul__, a, x))) for a, g, b in system]
        low = max([0, *(Fraction(r, g) for g, r in room if g < 0)])
        high = min([20, *(Fraction(r, g) for g, r in room if g > 0)])
        if low <= high and all(r >= 0 for g, r in room if not g):
            values.append(sum(map(int.__mul__, costs, x)) + min(price * low, price * high))
    rows = [f"{linear([*a, g], [*names, 's'])} <= {b}" for a, g, b in system]
    bounds = dict.fromkeys(names, (0, 2)) | {"s": (0, 20)}
    program = fl.IntegerProgram(bounds, rows, ["s"], linear([*costs, price], [*names, "s"]))
    return program, min(values, default=None)


def linear(coefficients, names):
    return " + ".join(f"({c}) {name}" for c, name in zip(coefficients, names))


def seeded(*key):
    return random.Random(repr(key))
