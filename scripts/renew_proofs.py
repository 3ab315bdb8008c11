#!/usr/bin/env python3
"""Proves the worst ratio of each linear rule for a few jobs, and writes results/proofs/summary.md."""

import argparse
import json
import math
from fractions import Fraction
from pathlib import Path

from harness import ROOT, Schedlab

# A rule, its class, and the most jobs.
Row = tuple[str, str, int]

RESOURCE: list[Row] = [
    ("input-order", "objective=cmax", 5),
    ("spt", "objective=cmax", 5),
    ("spt", "objective=sum-c", 5),
    ("spt", "objective=sum-c restriction=p=a", 6),
    ("spt", "objective=sum-c restriction=p=a supplies=2", 5),
    ("spt", "objective=sum-c restriction=a=1", 6),
    ("lpt", "objective=cmax", 5),
    ("lpt", "objective=cmax restriction=p=a", 5),
    ("lpt", "objective=cmax restriction=a=1", 5),
    ("lpt", "objective=cmax machines=2 resources=0", 6),
    ("wspt", "restriction=w=const,a=const", 5),
    ("heaviest-first", "restriction=w=const,p=1,a=1", 5),
    ("hashimoto-mizuno", "restriction=a=w=1", 5),
    ("zero-greedy", "restriction=w=1,p=0", 5),
    ("least-demand-first", "objective=cmax", 5),
    ("least-demand-first", "objective=sum-c", 5),
    ("least-demand-first", "objective=sum-c restriction=p=1", 5),
    ("edd", "objective=lmax", 5),
    ("edd", "objective=lmax supplies=2", 5),
    ("list:key=a-p", "objective=cmax", 5),
    ("after-last-supply", "objective=cmax machines=2", 5),
]
DETERIORATION: list[Row] = [
    ("ectf", "beta=1", 6),
    ("ectf", "beta=1/4", 6),
    ("ectf", "beta=1/n", 6),
    ("ectf", "beta=1 objective=sum-c", 6),
    ("non-idling", "beta=1/n", 6),
    ("non-idling", "beta=1", 6),
    ("non-interfering", "beta=1/n", 6),
    ("non-interfering", "beta=n+1", 6),
    ("best-of-two", "beta=1/10", 4),
    ("best-of-two", "beta=1", 4),
    ("least-p-over-beta", "beta=1 releases=1", 6),
    ("least-p-over-beta", "beta=1", 6),
]
RATES = ["2", "1", "1/2", "1/4", "1/6", "1/8", "1/10", "1/12", "1/20"]
TWO_RELEASES: list[Row] = [("best-of-two", f"releases=2 beta={beta}", 9) for beta in RATES]

HEADER = """# Proven worst ratios

Each cell is the supremum of a rule's ratio over all instances of the class with up to so many jobs. It comes from
`schedlab prove RULE CLASS jobs=N`, which [docs/proofs.md](../../docs/proofs.md) explains, with the rules that it
does not cover. A decimal is rounded up, and an empty cell was not tried. No cell bounds the ratio on more jobs.
`scripts/renew_proofs.py` writes this page.

Unless the class says otherwise, there is one machine. With resources there is one, with any number of supplies and no
releases, and the ratio for `lmax` is that of L′. With `beta` the objective is `cmax`, and the releases are free.
"""


def cell(ratio: Fraction) -> str:
    return str(ratio) if ratio.denominator < 300 else f"{math.ceil(ratio * 10**6) / 10**6:.6f}"


def table(tool: Schedlab, title: str, rows: list[Row]) -> tuple[str, Fraction]:
    """The section, and its largest ratio."""
    sizes = range(2, max(jobs for _, _, jobs in rows) + 1)
    lines = [["Rule", "Class", *(f"n ≤ {jobs}" for jobs in sizes)], ["---", "---", *("---:" for _ in sizes)]]
    largest = Fraction(1)
    for rule, keys, most in rows:
        proof = json.loads(tool.call("prove", rule, *keys.split(), f"jobs={most}", "--time-limit=60min", "--json"))
        ratios = {size["jobs"]: Fraction(size["supremum"]) for size in proof["sizes"]}
        lines.append([f"`{rule}`", f"`{keys}`", *(cell(ratios[jobs]) if jobs in ratios else "" for jobs in sizes)])
        largest = max(largest, *ratios.values())
    return f"\n## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines), largest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="default: a release build")
    tool, folder = Schedlab(parser.parse_args().binary), ROOT / "results" / "proofs"
    page = HEADER + table(tool, "With resources", RESOURCE)[0] + table(tool, "With deterioration", DETERIORATION)[0]
    section, largest = table(tool, "Is best-of-two with two releases within (1 + √2)/2?", TWO_RELEASES)
    relation = "below" if (2 * largest - 1) ** 2 < 2 else "above"
    page += (
        f"{section}\nThe largest of these is {cell(largest)}, which is {relation} (1 + √2)/2 = 1.207106... "
        "The table covers only these rates and sizes.\n"
    )
    folder.mkdir(exist_ok=True)
    (folder / "summary.md").write_text(page)


if __name__ == "__main__":
    main()
