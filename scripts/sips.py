#!/usr/bin/env python3
"""Runs `exact` and Tanaka's SiPS or SiPSi on the same instances, one at a time.

With files of OR-Library's weighted tardiness benchmark, PROGRAM is `sips`. Without them it is `sipsi`, and the
instances are generated ones of 1|r|sum wC with 100 jobs. Each time is the solver's own. The exit code is 1 if one
solver's bound is above the other's schedule.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from harness import Answer, Schedlab

RELEASE_RANGES = [1000, 2000, 3000, 4000, 5000]

Group = tuple[str, list[str]]  # a name, and instances in JSON


def with_releases(tool: Schedlab, seed: int, replicates: int) -> Iterator[Group]:
    for latest in RELEASE_RANGES:
        family = f"random objective=sum-wc jobs=100 resources=0 p=1..100 w=1..10 r=0..{latest}"
        commands = (f"generate {family} --seed {seed} --replicate {replicate}" for replicate in range(replicates))
        yield f"r=0..{latest}", [tool.call(*command.split()) for command in commands]


def run_peer(program: Path, instance: str, seconds: float) -> Answer:
    """SiPS reads `p d w` for each job. SiPSi reads `p r d` and the weights of earliness and of tardiness."""
    data = json.loads(instance)
    line = "{p} {d} {w}" if data["objective"] == "sum-wt" else "{p} {r} 0 0 {w}"
    lines = [str(len(data["jobs"])), *(line.format_map({"r": 0, "d": 0, "w": 1} | job) for job in data["jobs"])]
    with tempfile.NamedTemporaryFile("w") as file:
        print(*lines, sep="\n", file=file, flush=True)
        command = [str(program.resolve()), "-tl", str(round(seconds)), file.name]
        output = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    found = re.search(r"(Optimal|Best) solution: (\d+)\s+Total time: ([\d.]+)", output)
    if not found:
        raise SystemExit(f"{program} gave no solution:\n{output}")
    value = Fraction(found[2])
    return Answer(value, value if found[1] == "Optimal" else None, float(found[3]))


def row(label: str, pairs: list[tuple[Answer, Answer]]) -> str:
    sides = [
        f"{name} proves {sum(answer.is_proven for answer in side)} in {sum(answer.seconds for answer in side):.2f} s"
        for name, side in zip(["exact", "the peer"], zip(*pairs, strict=True), strict=True)
    ]
    return f"{label}: of {len(pairs)}, {', '.join(sides)}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, metavar="PROGRAM")
    parser.add_argument("files", type=Path, nargs="*", metavar="FILE")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--replicates", type=int, default=5)
    parser.add_argument("--time-limit", type=int, default=60, metavar="SECONDS", help="for each solver and instance")
    parser.add_argument("--binary", type=Path, help="schedlab; by default it is built with cargo")
    options = parser.parse_args()
    tool = Schedlab(options.binary)

    groups = [(path.name, tool.call("convert", str(path), "--format", "wt").splitlines()) for path in options.files]
    everything, contradictions = [], []
    for name, instances in groups or with_releases(tool, options.seed, options.replicates):
        pairs = []
        for number, instance in enumerate(instances, start=1):
            (ours,) = tool.solve(instance, options.time_limit)
            theirs = run_peer(options.program, instance, options.time_limit)
            pairs.append((ours, theirs))
            if ours.contradicts(theirs):
                contradictions.append(f"{name}, instance {number}: exact {ours}, the peer {theirs}")
        print(row(name, pairs), flush=True)
        everything += pairs
    print(row("total", everything))
    print(f"Contradictions: {len(contradictions)}.", *contradictions, sep="\n")
    return 1 if contradictions else 0


if __name__ == "__main__":
    sys.exit(main())
