#!/usr/bin/env python3
"""Solves the thesis's program for the instance on stdin with a MIP solver, and answers as an [[external]].

For lmax the program has the rows C4 and the cutoff, so the solver looks only for schedules that beat edd-insertion.
"""

import argparse
import json
import math
import shutil
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import Any

from mip_solvers import SOLVERS

Json = dict[str, Any]

# With more units of time or of a resource than this, a solver can overlook a schedule that is better by one.
MAX_TRUSTED = 100_000
BAD_INPUT = 2


def unit(numbers: list[Fraction]) -> Fraction:
    """The largest number of which all are multiples."""
    return Fraction(math.gcd(*(n.numerator for n in numbers)) or 1, math.lcm(*(n.denominator for n in numbers)))


def column(rows: list[Json], key: str) -> list[Fraction]:
    return [Fraction(row.get(key, 0)) for row in rows]


def demands(instance: Json) -> list[list[Fraction]]:
    """For each resource, what each job needs of it."""
    jobs = instance["jobs"]
    resources = range(max(len(job.get("a", [])) for job in jobs))
    return [[Fraction(job["a"][resource] if job.get("a") else 0) for job in jobs] for resource in resources]


def trusted_bound(instance: Json, bound: float) -> Fraction | None:
    """The solver's bound as a multiple of the unit of time, which the optimum is too."""
    lengths, releases, dues = (column(instance["jobs"], key) for key in "prd")
    events = releases + column(instance.get("supplies", []), "time")
    step = unit(lengths + dues + events)
    sizes = [(max(events) + sum(lengths) + max(map(abs, dues))) / step]
    sizes += [sum(amounts) / unit(amounts) for amounts in demands(instance)]
    # Solvers write "no bound" as a huge number.
    if max(sizes) > MAX_TRUSTED or bound < -MAX_TRUSTED * step:
        return None
    return round(min(bound / step, 2 * MAX_TRUSTED)) * step


def lateness_answer(instance: Json, values: dict[str, float]) -> Json:
    """By midpoints, a job of length zero comes before one that starts at the same time."""
    lengths = column(instance["jobs"], "p")
    return {"order": sorted(range(len(lengths)), key=lambda job: values[f"C_{job}"] - lengths[job] / 2)}


def makespan_answer(instance: Json, values: dict[str, float]) -> Json:
    """In the order of their time points, the jobs start on their machines as early as they can, in exact numbers."""
    chosen = [[int(part) for part in name.split("_")[1:]] for name in values if name[0] == "x" and values[name] > 0.5]
    lengths, releases = (column(instance["jobs"], key) for key in "pr")
    supplies = sorted(instance.get("supplies", []), key=lambda supply: -Fraction(supply["time"]))
    needs = demands(instance)
    stock, covered = [Fraction(0)] * len(needs), Fraction(0)
    free: dict[int, Fraction] = {}
    schedule = []
    for job, _, machine in sorted(chosen, key=lambda choice: choice[1]):
        stock = [left - amounts[job] for left, amounts in zip(stock, needs)]
        while any(left < 0 for left in stock):
            supply = supplies.pop()
            covered = Fraction(supply["time"])
            stock = [left + Fraction(amount) for left, amount in zip(stock, supply["amounts"])]
        start = max(covered, releases[job], free.get(machine, covered))
        free[machine] = start + lengths[job]
        schedule.append({"job": job, "machine": machine, "start": str(start)})
    return {"schedule": schedule}


def main() -> None:
    began = time.monotonic()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", choices=SOLVERS, default="highs")
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--binary", default="schedlab", help="default: schedlab on the PATH")
    arguments = parser.parse_args()
    if not shutil.which(arguments.binary):
        parser.error(f"there is no program {arguments.binary}; name schedlab's file with --binary")

    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(folder) / "instance.json", Path(folder) / "program.lp"
        source.write_bytes(sys.stdin.buffer.read())
        try:
            instance = json.loads(source.read_bytes(), parse_float=Fraction)
            is_lateness = instance["objective"] == "lmax"
        except (ValueError, KeyError, TypeError) as error:
            parser.error(f"stdin is not an instance in JSON: {error!r}")

        def schedlab(*words: str) -> subprocess.CompletedProcess[str]:
            done = subprocess.run([arguments.binary, *words, source], capture_output=True, text=True, check=False)
            if done.returncode == BAD_INPUT:
                print(json.dumps({"status": "not-applicable", "message": done.stderr.split(f"{source}: ")[-1].strip()}))
            if done.returncode != 0:
                raise SystemExit(0 if done.returncode == BAD_INPUT else done.stderr)
            return done

        export = schedlab("export", *(["--c4", "--cutoff"] if is_lateness else []))
        program.write_text(export.stdout)
        answer: Json = {"status": "timeout"}
        if is_lateness:
            start = json.loads(schedlab("solve", "--algorithm=edd-insertion", "--no-reference", "--json").stdout)
            answer = {"schedule": start["schedule"]}
            # This one outlives a solver that overruns its limit and is killed.
            print(json.dumps(answer), flush=True)
        try:
            result = SOLVERS[arguments.solver](program, began + arguments.time_limit)
        except ModuleNotFoundError as error:
            raise SystemExit(f"{arguments.solver} needs a Python package: pip install {error.name}") from None

    if result.values:
        answer = (lateness_answer if is_lateness else makespan_answer)(instance, result.values)
    # An export that warns has differences below the solver's tolerances.
    bound = None if export.stderr else trusted_bound(instance, result.bound)
    if bound is not None:
        # What the cutoff has removed is no better than the start.
        answer["lower_bound"] = str(min(bound, Fraction(start["objective"])) if is_lateness else bound)
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
