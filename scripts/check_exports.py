#!/usr/bin/env python3
"""Holds the optima that HiGHS finds for exported programs, and the answers of solve_mip.py, against `brute-force`."""

import argparse
import csv
import json
import math
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from harness import ROOT, Schedlab
from mip_solvers import SOLVERS

CLASSES = [
    "objective=lmax jobs=5 p=0..6 d=-3..20 resources=2 surplus=1",
    "objective=lmax jobs=5 p=1..9 d=60..69 supplies=4 scarcity=2",
    "objective=cmax jobs=6 resources=2",
    "objective=cmax jobs=5 machines=2 r=0..40 dedicated=1/2 scarcity=3 surplus=1",
]
THIRD = {"objective": "cmax", "machines": 2, "jobs": [{"p": "0.333333333"}, {"p": 1}, {"p": 1}]}
# HiGHS lets a row be off by 1e-6, and a schedule is a chain of a few rows.
TOLERANCE = 1e-5


def with_decimals(instance: dict[str, Any], digits: int, stream: random.Random) -> dict[str, Any]:
    """Every time gains a fraction of so many digits, and every amount becomes a hundredth."""

    def moment(value: int) -> str:
        return str(Fraction(value) + Fraction(stream.randrange(10**digits), 10**digits))

    def amounts(values: list[int]) -> list[str]:
        return [str(Fraction(value, 100)) for value in values]

    for job in instance["jobs"]:
        job.update({key: moment(job[key]) for key in "prd" if key in job}, a=amounts(job.get("a", [])))
    for supply in instance["supplies"]:
        supply.update(time=moment(supply["time"]), amounts=amounts(supply["amounts"]))
    return instance


def instances(tool: Schedlab, seeds: int) -> Iterator[dict[str, Any]]:
    yield THIRD
    for keys in CLASSES:
        for seed in range(seeds):
            text = tool.call("generate", "random", *keys.split(), f"--seed={seed}")
            yield json.loads(text)
            yield from (with_decimals(json.loads(text), digits, random.Random(seed)) for digits in (2, 9))


def value(tool: Schedlab, source: Path, algorithm: str) -> Fraction:
    run = tool.call("solve", str(source), f"--algorithm={algorithm}", "--no-reference", "--json")
    return Fraction(json.loads(run)["objective"])


def check_programs(tool: Schedlab, solver: str, sources: list[Path]) -> None:
    errors, infeasible = [], 0
    for source in sources:
        optimum, start = value(tool, source, "brute-force"), None
        variants: list[tuple[str, list[str]]] = [("lp", []), ("mps", [])]
        if json.loads(source.read_text())["objective"] == "lmax":
            start = value(tool, source, "edd-insertion")
            variants += [("lp", ["--c4"]), ("lp", ["--cutoff"]), ("mps", ["--c4", "--cutoff"])]
        for ending, flags in variants:
            program = source.with_suffix(f".{ending}")
            program.write_text(tool.call("export", str(source), f"--format={ending}", *flags))
            theirs = SOLVERS[solver](program, time.monotonic() + 60).bound
            if theirs == math.inf and "--cutoff" in flags and start is not None:
                theirs, infeasible = float(start), infeasible + 1
            errors.append(abs(theirs - float(optimum)))
            if not flags and SOLVERS[solver](program, time.monotonic()).bound > optimum + TOLERANCE:
                raise SystemExit(f"without any time, {solver} gives a bound above {optimum}: {source.read_text()}")
            if errors[-1] > TOLERANCE:
                raise SystemExit(f"{solver} gives {theirs}, not {optimum}, as {ending} {flags}: {source.read_text()}")
    print(
        f"{solver} has our optimum on {len(errors)} programs, to within {max(errors):.1e}; {infeasible} by the cutoff"
    )


def check_script(tool: Schedlab, solver: str, sources: list[Path], folder: Path) -> None:
    """Runs solve_mip.py as an [[external]]. A schedule or a bound that is wrong is a finding, which fails the sweep."""
    script = [sys.executable, str(ROOT / "scripts/solve_mip.py"), f"--binary={tool.binary.resolve()}"]
    command = [*script, f"--solver={solver}", "--time-limit={time_limit}"]
    blocks = "".join(f"[[instances]]\nfiles = {json.dumps(source.name)}\n" for source in sources)
    config = folder / "script.toml"
    config.write_text(
        f'algorithms = ["brute-force"]\ntime_limit = "60s"\n{blocks}'
        f'[[external]]\nname = "mip"\ncommand = {json.dumps(command)}\n'
    )
    tool.call("run", str(config), f"--out={folder / 'out'}")
    with (folder / "out/runs.csv").open() as table:
        runs = [run for run in csv.DictReader(table) if run["algorithm"] == "mip"]
    for source, run in zip(sources, runs, strict=True):
        # With nine decimals it may not claim a bound.
        expected = "feasible" if is_fine(source) else "optimal"
        if run["status"] != expected or float(Fraction(run["objective"]) - Fraction(run["best_known"])) > TOLERANCE:
            raise SystemExit(f"solve_mip.py is not {expected} on {source.read_text()}: {run}")
    print(f"solve_mip.py has our optimum on {len(runs)} instances")


def is_fine(source: Path) -> bool:
    return any(Fraction(job["p"]).denominator > 100 for job in json.loads(source.read_text())["jobs"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="default: a release build")
    parser.add_argument("--seeds", type=int, default=8, help="for each class")
    parser.add_argument("--solver", choices=SOLVERS, default="highs")
    arguments = parser.parse_args()
    tool, sources = Schedlab(arguments.binary), []
    with tempfile.TemporaryDirectory() as folder:
        for number, instance in enumerate(instances(tool, arguments.seeds)):
            sources.append(Path(folder) / f"{number}.json")
            sources[-1].write_text(json.dumps(instance))
        check_programs(tool, arguments.solver, sources)
        # Each of its runs starts Python anew, so it gets only every other instance.
        check_script(tool, arguments.solver, sources[::2], Path(folder))


if __name__ == "__main__":
    main()
