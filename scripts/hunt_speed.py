#!/usr/bin/env python3
"""Measures how fast a hunt is with each way to bring an algorithm, and how far it gets with many jobs.

It needs the Python package: `pip install ./python`.
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import schedlab

PROGRAM = """\
import json, sys
for line in sys.stdin:
    jobs = json.loads(line){member}["jobs"]
    print(json.dumps({{"order": sorted(range(len(jobs)), key=lambda j: -jobs[j]["p"])}}), flush=True)
"""
CONFIG = """\
external = [
  {{name = "stays", command = ['{python}', "stays.py"], persistent = true}},
  {{name = "once", command = ['{python}', "once.py"]}},
]
"""


def function(instance: schedlab.Instance) -> list[int]:
    return sorted(range(len(instance.jobs)), key=lambda j: -instance.jobs[j].p)


def measure(way: str, hunt: Callable[[int], schedlab.WorstCase], seeds: int) -> None:
    """The steps are divided by the time of the whole hunt, with the simplifying of its instance."""
    speeds, ratios = [], []
    for seed in range(1, seeds + 1):
        started = time.perf_counter()
        worst = hunt(seed)
        speeds.append(worst.steps / (time.perf_counter() - started))
        ratios.append(float(worst.ratio or 0))
    print(f"{way:26}{statistics.median(speeds):9,.0f} steps a second, least ratio {min(ratios):.4f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["ways", "many-jobs"])
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    if options.what == "many-jobs":
        family = schedlab.solve(schedlab.generate("tight-ectf", size=10, beta="1/10"), "ectf")
        print(f"tight-ectf has the ratio {family.ratio_low:.4f}")
        measure("ectf", lambda seed: schedlab.hunt("ectf", jobs=20, beta="1/10", seed=seed), options.seeds)
        return

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "stays.py").write_text(PROGRAM.format(member='["instance"]'))
        Path(folder, "once.py").write_text(PROGRAM.format(member="").replace("in sys.stdin", "in [sys.stdin.read()]"))
        config = Path(folder, "programs.toml")
        config.write_text(CONFIG.format(python=sys.executable))
        ways: dict[str, str | Callable[[schedlab.Instance], list[int]]] = {
            "the built-in rule": "lpt",
            "a formula": "list:key=-p",
            "a Python function": function,
            "a program that stays": "stays",
            "a program for each run": "once",
        }
        for way, rule in ways.items():
            keys = {"restriction": "p=a=w", "jobs": 6, "time_limit": "10s", "config": config}
            measure(way, lambda seed: schedlab.hunt(rule, seed=seed, **keys), options.seeds)  # type: ignore[arg-type]


if __name__ == "__main__":
    main()
