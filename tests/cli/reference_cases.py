#!/usr/bin/env python3
"""Runs one group of tests/cases/cases.json: reference_cases.py ARCFOLD GROUP.

The expected values come from closed forms, Newton's method at 50 digits, shooting and AUTO-07p. A case has
a name, a group, the arguments, and any of these:

    points, equilibria, cycles  items that each match a reported item of their own, in every key given
    only       true, or the types of point, of which nothing else may be reported
    through    places that a branch passes within 1% of its extent
    complete   what the result must say of its completeness
    doubts     the codes of the doubts that may be raised. Without this key there must be none
    final      the last row of a simulation
    either     a list of such expectations, of which one must hold
    reference  where the expected values come from
    error      words that must be on standard error, with exit status 2
    tolerance  relative, or absolute where 0 is expected; 1e-8 unless given
"""
import json
import math
import shlex
import subprocess
import sys
from decimal import Decimal, getcontext
from pathlib import Path

CASES = Path(__file__).resolve().parent.parent / "cases"
KEYS = {"name", "group", "args", "points", "equilibria", "cycles", "only", "through", "complete", "final",
        "either", "doubts", "reference", "error", "tolerance"}


def parse(text):
    def refuse(word):
        raise ValueError(f"{word} is not JSON")

    return json.loads(text, parse_float=Decimal, parse_constant=refuse)


def matches(expected, actual, tolerance):
    if isinstance(expected, dict):
        return isinstance(actual, dict) and all(
            key in actual and matches(value, actual[key], tolerance) for key, value in expected.items())
    if isinstance(expected, list):
        return isinstance(actual, list) and len(actual) == len(expected) and all(
            matches(one, other, tolerance) for one, other in zip(expected, actual))
    if type(expected) in (int, Decimal) and type(actual) in (int, Decimal):
        return abs(actual - expected) <= tolerance * (abs(expected) or 1)
    return expected == actual


def item_faults(wanted, reported, only, tolerance):
    left = list(reported)
    for item in wanted:
        match = next((other for other in left if matches(item, other, tolerance)), None)
        if match is None:
            yield f"nothing matches {item}"
        else:
            left.remove(match)
    for other in left:
        if only is True or other.get("type") in only:
            yield f"unexpected {str(other)[:500]}"


def distance(branch, place):
    """From the place to the branch's polygon, with each axis in units of the branch's extent."""
    axes = []
    for name, value in place.items():
        column = [float(entry - value) for entry in branch["columns"][name]]
        extent = max(column) - min(column) + 1e-4 * (1 + abs(float(value)))
        axes.append([entry / extent for entry in column])
    rows = list(zip(*axes))
    least = math.inf
    for start, end in zip(rows, rows[1:]):
        along = sum(a * (a - b) for a, b in zip(start, end))
        share = min(max(along / (math.dist(start, end) ** 2 or 1), 0), 1)
        least = min(least, math.hypot(*(a + share * (b - a) for a, b in zip(start, end))))
    return least


def result_faults(case, result):
    tolerance = case.get("tolerance", Decimal("1e-8"))
    if "either" in case and all(list(result_faults(each, result)) for each in case["either"]):
        yield "none of the alternatives holds"
    for key in ("points", "equilibria", "cycles"):
        if key in case:
            yield from item_faults(case[key], result[key], case.get("only") or (), tolerance)
    for place in map(dict, case.get("through", [])):
        kind = place.pop("kind", "equilibrium")
        if not any(each["kind"] == kind and distance(each, place) < 0.01 for each in result["branches"]):
            yield f"no branch of kind {kind} passes {place}"
    if "complete" in case and result["complete"] != case["complete"]:
        yield f"complete is {result['complete']}"
    if "final" in case:
        last = {name: column[-1] for name, column in result["columns"].items()}
        if not matches(case["final"], last, tolerance):
            yield f"the last row is {last}"


def faults(program, case):
    if unknown := set(case).union(*case.get("either", [])) - KEYS:
        return [f"the case has unknown keys: {sorted(unknown)}"]
    run = subprocess.run([program, *shlex.split(case["args"]), "--json"], cwd=CASES, capture_output=True,
                         encoding="utf-8", errors="replace")
    if run.returncode != (2 if "error" in case else 0):
        return [f"exit status {run.returncode}: {run.stderr}"]
    if "error" in case:
        return [f"'{word}' is not in: {run.stderr}" for word in case["error"]
                if word.lower() not in run.stderr.lower()]
    result = parse(run.stdout)
    doubts = [f"unexpected doubt {doubt['code']}: {doubt['message']}" for doubt in result.get("doubts", [])
              if doubt["code"] not in case.get("doubts", [])]
    return [*result_faults(case, result), *doubts]


def main(program, group):
    getcontext().prec = 120
    cases = [case for case in parse((CASES / "cases.json").read_text()) if case["group"] == group]
    failed = 0
    for case in cases:
        if found := faults(Path(program).resolve(), case):
            failed += 1
            print(case["name"], f"arcfold {case['args']}", *found, sep="\n  ")
    print(f"{len(cases) - failed} of {len(cases)} cases pass")
    return 1 if failed or not cases else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
