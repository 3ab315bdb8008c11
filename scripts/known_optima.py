#!/usr/bin/env python3
"""Runs `exact` and every quick algorithm on instances whose optima are known from elsewhere.

FOLDER holds NAME.json for each instance, and optima.json, which maps each NAME to its optimum. The
exit code is 1 if any value is below an optimum or any bound is above it.
"""

import argparse
import json
import sys
from fractions import Fraction
from pathlib import Path

from harness import Answer, Schedlab


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS", help="for each run")
    parser.add_argument("--binary", type=Path, help="schedlab; by default it is built with cargo")
    options = parser.parse_args()
    tool = Schedlab(options.binary)

    optima = json.loads((options.folder / "optima.json").read_text())
    proven = contradicted = 0
    for name, optimum in optima.items():
        known = Answer(Fraction(optimum), Fraction(optimum), 0)
        runs = tool.solve((options.folder / f"{name}.json").read_text(), options.time_limit, algorithm=None)
        exact, is_contradicted = runs[-1], any(run.contradicts(known) for run in runs)
        proven += exact.is_proven
        contradicted += is_contradicted
        outcome = "proven" if exact.is_proven else f"between {exact.lower_bound} and {exact.objective}"
        print(f"{name}: {optimum} {'CONTRADICTED' if is_contradicted else outcome} ({exact.seconds:.3f} s)", flush=True)
    print(f"{proven} of {len(optima)} optima proven, {contradicted} contradicted")
    return 1 if contradicted else 0


if __name__ == "__main__":
    sys.exit(main())
