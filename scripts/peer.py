#!/usr/bin/env python3
"""Runs `exact` and CP-SAT on the same instances, one thread each and one at a time.

It compares their optima and prints the ratio of their solve times. Neither time includes start-up,
reading or model building. The exit code is 1 if one solver's bound is above the other's schedule.
"""

import argparse
import hashlib
import json
import math
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from statistics import fmean

import cpsat
from harness import Answer, Schedlab

THESIS_SIZES = [(30, 3), (30, 10), (50, 5), (50, 10), (100, 10), (100, 20)]
RESOURCES = [1, 3, 10]
DUE_DATE_SETTINGS = [
    "tardiness jobs=10",
    "tardiness jobs=8 machines=2 tf=0.2",
    "thesis jobs=9 resources=3",
    "random jobs=9 resources=0 r=horizon",
    "random jobs=7 p=0..4 w=0..3 d=-2..12",
    "random jobs=7 machines=3 dedicated=1/2 r=0..40",
]


def thesis_classes(objective: str, sizes: list[tuple[int, int]]) -> list[str]:
    return [f"thesis objective={objective} jobs={n} supplies={q} resources={r}" for n, q in sizes for r in RESOURCES]


def due_date_classes(settings: list[str]) -> list[str]:
    return [f"{setting} objective={goal}" for goal in cpsat.TARDINESS + cpsat.LATE_JOBS for setting in settings]


SUITES = {
    "lmax": thesis_classes("lmax", THESIS_SIZES),
    "cmax": thesis_classes("cmax", THESIS_SIZES),
    "parallel": [f"{base} machines={m}" for m in range(2, 6) for base in thesis_classes("cmax", THESIS_SIZES[:2])],
    "sum-wc": thesis_classes("sum-wc", [(14, 3), (14, 10)]),
    "due-dates": due_date_classes(DUE_DATE_SETTINGS),
    "smoke": [c for goal in ("lmax", "cmax", "sum-wc") for c in thesis_classes(goal, [(9, 4)])]
    + due_date_classes(["random jobs=6 machines=1..2 r=0..40"]),
}


def run_cpsat(tool: Schedlab, instance: str, seconds: float, cache: Path | None) -> Answer:
    """CP-SAT's answer, after its schedule has passed the checker with the value that it claims."""
    key = hashlib.sha256(f"{seconds} {instance}".encode()).hexdigest()
    stored = cache / f"{key}.json" if cache else None
    if stored and stored.exists():
        return Answer.from_json(json.loads(stored.read_text()))
    run = cpsat.solve(json.loads(instance), seconds, workers=1)
    if "schedule" in run:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "instance.json"
            path.write_text(instance)
            checked = Fraction(tool.call("check", str(path), "-", stdin=json.dumps(run)).split()[-1])
        if checked != run["objective"]:
            raise SystemExit(f"CP-SAT reports {run['objective']}, but its schedule has the value {checked}")
    if stored:
        stored.parent.mkdir(parents=True, exist_ok=True)
        stored.write_text(json.dumps(run))
    return Answer.from_json(run)


def line(label: str, pairs: list[tuple[Answer, Answer]]) -> str:
    sides = list(zip(*pairs, strict=True))
    ours, theirs = (sum(answer.seconds for answer in side) for side in sides)
    proven = (sum(answer.is_proven for answer in side) for side in sides)
    unproven = [answer for answer in sides[0] if not answer.is_proven]
    bounded = [(a.objective, a.lower_bound) for a in unproven if a.objective and a.lower_bound is not None]
    gaps = [float(value / bound - 1) if bound else math.inf for value, bound in bounded]
    figures = [str(len(pairs)), *map(str, proven), f"{ours:.4f}", f"{theirs:.2f}", f"{theirs / ours:.0f}"]
    return row(label, [*figures, f"{fmean(gaps):.2%}" if gaps else ""])


def row(label: str, cells: list[str]) -> str:
    return f"{label:<66}" + "".join(f"{cell:>14}" for cell in cells)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--replicates", type=int, default=10)
    parser.add_argument(
        "--time-limit", type=float, default=60.0, metavar="SECONDS", help="for each solver and instance"
    )
    parser.add_argument("--cache", type=Path, metavar="DIR", help="keep CP-SAT's answers here, and reuse them")
    parser.add_argument("--binary", type=Path, help="schedlab; by default it is built with cargo")
    options = parser.parse_args()
    tool = Schedlab(options.binary)

    headings = ["instances", "exact proves", "CP-SAT proves", "exact s", "CP-SAT s", "times faster", "gap if open"]
    print(row("class", headings))
    everything, contradictions = [], []
    for parameters in SUITES[options.suite]:
        pairs = []
        for replicate in range(options.replicates):
            command = f"generate {parameters} --seed {options.seed} --replicate {replicate}"
            instance = tool.call(*command.split())
            (ours,) = tool.solve(instance, options.time_limit)
            theirs = run_cpsat(tool, instance, options.time_limit, options.cache)
            pairs.append((ours, theirs))
            if ours.contradicts(theirs):
                contradictions.append(f"schedlab {command}: exact {ours}, CP-SAT {theirs}")
        print(line(parameters.removeprefix("thesis "), pairs), flush=True)
        everything += pairs
    print(line("total", everything))
    both = sum(ours.is_proven and theirs.is_proven for ours, theirs in everything)
    print(f"Both proved {both} optima. Contradictions: {len(contradictions)}.", *contradictions, sep="\n")
    return 1 if contradictions else 0


if __name__ == "__main__":
    sys.exit(main())
