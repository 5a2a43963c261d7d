"""A reader of VIPR files that follows the format's specification."""

import shutil
import subprocess
from fractions import Fraction

from facetlab.checker.rows import Row


def sparse(words, sign=1):
    count, *pairs = words
    assert len(pairs) == 2 * int(count)
    return {int(j): sign * Fraction(c) for j, c in zip(pairs[::2], pairs[1::2])}


def assert_vipr_holds(lines):
    """Replay the file by the format's rules, and ask its own checker too if that is on the PATH."""
    text, lines = "\n".join([*lines, ""]), [line for line in lines if not line.startswith("%")]
    start = next(i for i, line in enumerate(lines) if line.startswith("CON"))
    integers, rows = {*map(int, lines[4].split())}, []

    def implies(row, other):
        is_absurd = not row.terms and row.constant < 0
        return is_absurd or (row.terms == other.terms and row.constant <= other.constant)

    for line in (line for line in lines[start + 1 :] if line.startswith("C")):
        head, _, reason = line.partition("{")
        _, sense, rhs, *pairs = head.replace("OBJ", lines[5][8:]).split()
        sign = 1 if sense == "G" else -1
        row = Row(-sign * Fraction(rhs), sparse(pairs, sign))
        rule, *given = reason.split()[:-2] or ["given"]
        supposed = {len(rows)} if rule == "asm" else set()
        if rule in ("lin", "rnd"):
            parts = [(rows[int(i)], Fraction(a)) for i, a in zip(given[1::2], given[2::2])]
            parts = [(r, a * turn * sign, used) for (r, turn, used), a in parts]
            assert all(a > 0 for _, a, _ in parts)
            constant = sum(a * r.constant for r, a, _ in parts)
            terms = {
                j: sum(a * r.terms.get(j, 0) for r, a, _ in parts)
                for p in parts
                for j in p[0].terms
            }
            terms = {j: c for j, c in terms.items() if c}
            assert rule == "lin" or all(j in integers and not c % 1 for j, c in terms.items())
            assert implies(Row(constant // 1 if rule == "rnd" else constant, terms), row)
            supposed = set().union(*(used for *_, used in parts))
        elif rule == "uns":
            first, down, second, up = (rows[int(i)] for i in given)
            assert implies(first[0], row)
            assert implies(second[0], row)
            assert (-down[0]).terms == up[0].terms
            assert (down[0].constant + up[0].constant, up[0].terms.keys() <= integers) == (-1, True)
            supposed = (first[2] - down[2]) | (second[2] - up[2])
        rows.append((row, sign, supposed))

    # The derivation proves one end of the range, and a solution attains the other.
    claim = next(line.split() for line in lines if line.startswith("RTP"))
    sign = {"min": 1, "max": -1}[lines[5].split()[1]]
    goal = Row(-1, {})
    if claim[1] != "infeas":
        proved, attained = claim[2:][::sign]
        goal = Row(-sign * Fraction(proved), sparse(lines[5].split()[2:], sign))
        if "inf" not in attained:
            values = sparse(lines[lines.index("SOL 1") + 1].split()[1:])
            x = [values.get(j, 0) for j in range(int(lines[1].split()[1]))]
            assert not any(x[j] % 1 for j in integers)
            assert all(row.at(x) >= 0 for row, *_ in rows[: int(lines[start].split()[1])])
            assert goal.at(x) - goal.constant == sign * Fraction(attained)
    assert (implies(rows[-1][0], goal), rows[-1][2]) == (True, set())
    if peer := shutil.which("viprchk"):  # a release build: its assertions fail on empty sets
        done = subprocess.run([peer, "/dev/stdin"], input=text, text=True, capture_output=True)
        assert "Successfully verified" in done.stdout, done.stdout[-900:]
