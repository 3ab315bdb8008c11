#!/usr/bin/env python3
"""Solves exported programs with HiGHS, and holds each optimum against that of `brute-force`."""

import argparse
import json
import random
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import highspy

from harness import Schedlab

CLASSES = [
    "objective=lmax jobs=5 p=0..6 d=-3..20 resources=2 surplus=1",
    "objective=cmax jobs=6 resources=2",
    "objective=cmax jobs=5 machines=2 r=0..40 dedicated=1/2 scarcity=3 surplus=1",
]
THIRD = {"objective": "cmax", "machines": 2, "jobs": [{"p": "0.333333333"}, {"p": 1}, {"p": 1}]}
# HiGHS lets a row be off by 1e-6, and a schedule is a chain of a few rows.
TOLERANCE = 1e-5


def with_decimals(instance: dict[str, Any], digits: int, stream: random.Random) -> dict[str, Any]:
    """Every time gains a fraction of so many digits, and every amount becomes a hundredth."""

    def time(value: int) -> str:
        return str(Fraction(value) + Fraction(stream.randrange(10**digits), 10**digits))

    def amounts(values: list[int]) -> list[str]:
        return [str(Fraction(value, 100)) for value in values]

    for job in instance["jobs"]:
        job.update({key: time(job[key]) for key in "prd" if key in job}, a=amounts(job.get("a", [])))
    for supply in instance["supplies"]:
        supply.update(time=time(supply["time"]), amounts=amounts(supply["amounts"]))
    return instance


def instances(tool: Schedlab, seeds: int) -> Iterator[dict[str, Any]]:
    yield THIRD
    for keys in CLASSES:
        for seed in range(seeds):
            text = tool.call("generate", "random", *keys.split(), f"--seed={seed}")
            yield json.loads(text)
            yield from (with_decimals(json.loads(text), digits, random.Random(seed)) for digits in (2, 9))


def highs_optimum(path: Path) -> float:
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.readModel(str(path))
    solver.run()
    is_optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue() if is_optimal else float("inf")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="default: a release build")
    parser.add_argument("--seeds", type=int, default=8, help="for each class")
    arguments = parser.parse_args()
    tool, errors = Schedlab(arguments.binary), []
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "instance.json"
        for instance in instances(tool, arguments.seeds):
            source.write_text(json.dumps(instance))
            run = json.loads(tool.call("solve", str(source), "--algorithm=brute-force", "--no-reference", "--json"))
            for ending in ("lp", "mps"):
                program = source.with_suffix(f".{ending}")
                program.write_text(tool.call("export", str(source), f"--format={ending}"))
                theirs = highs_optimum(program)
                errors.append(abs(theirs - float(Fraction(run["objective"]))))
                if errors[-1] > TOLERANCE:
                    raise SystemExit(f"HiGHS gives {theirs}, not {run['objective']}, as {ending}: {source.read_text()}")
    print(f"HiGHS has our optimum on {len(errors)} programs, to within {max(errors):.1e}")


if __name__ == "__main__":
    main()
