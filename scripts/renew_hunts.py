#!/usr/bin/env python3
"""Points the hunt at what the papers leave open, and writes the worst instances into results/hunts/."""

import argparse
import json
from fractions import Fraction
from pathlib import Path

from harness import ROOT, Schedlab

ANY_LENGTH = "p=0..1e9"
HUNTS = {
    "spt": "spt restriction=w=const,p=a jobs=20 --steps 500000",
    "ectf-beta-2": f"ectf beta=2 jobs=8 {ANY_LENGTH} --steps 300000",
    "ectf-sum-beta-2": f"ectf objective=sum-c beta=2 jobs=8 {ANY_LENGTH} --steps 300000",
    "ectf-beta-1-2": f"ectf beta=1/2 jobs=6 {ANY_LENGTH} --steps 300000",
    "ectf-beta-1-4": f"ectf beta=1/4 jobs=12 {ANY_LENGTH} --steps 800000",
    "ectf-beta-1-10": f"ectf beta=1/10 jobs=20 {ANY_LENGTH} --steps 500000",
    "best-of-two-9-jobs": f"best-of-two releases=2 beta=1/10 jobs=9 {ANY_LENGTH} --steps 400000",
    "best-of-two-20-jobs": f"best-of-two releases=2 beta=1/20 jobs=20 {ANY_LENGTH} --steps 400000",
    "hashimoto-mizuno-4-jobs": "hashimoto-mizuno jobs=4 --steps 300000",
    "hashimoto-mizuno-6-jobs": "hashimoto-mizuno jobs=6 --steps 300000",
    "hashimoto-mizuno-9-jobs": "hashimoto-mizuno jobs=9 --steps 500000",
    "wspt": "wspt jobs=2 --steps 100000",
    "local-search": "local-search jobs=8 --steps 50000",
}
HEADER = """# Worst instances

`scripts/renew_hunts.py` writes this page. Each ratio is rounded down, and is a lower bound on the worst case.
[docs/hunts.md](../../docs/hunts.md#open-questions) and [docs/bounds.md](../../docs/bounds.md#checks)
say what they show.

| Instance | Ratio | Jobs | Against | Command |
|---|---:|---:|---|---|
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="default: a release build")
    tool, folder, rows = Schedlab(parser.parse_args().binary), ROOT / "results" / "hunts", []
    for name, arguments in HUNTS.items():
        found = json.loads(tool.call("hunt", *arguments.split(), "--json", f"--out={folder / name}.json"))
        ratio, jobs = Fraction(found["ratio"]) * 10_000 // 1 / 10_000, len(found["instance"]["jobs"])
        against = "the optimum" if found["proven"] else "the best schedule known"
        rows.append(f"| [{name}]({name}.json) | {ratio:.4f} | {jobs} | {against} | `schedlab hunt {arguments}` |\n")
    (folder / "summary.md").write_text(HEADER + "".join(rows))


if __name__ == "__main__":
    main()
