#!/usr/bin/env python3
"""Runs `exact` and every quick algorithm on instances whose optima are known from elsewhere.

PATH is a folder with NAME.json for each instance, and optima.json, which maps each NAME to its optimum.
With --format and --optima it is a file of several instances instead, as in
`known_optima.py wt40.txt --format wt --optima wtopt40.txt`. The exit code is 1 if any value is below
an optimum or any bound is above it.
"""

import argparse
import json
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from harness import Answer, Schedlab

Case = tuple[str, str, Fraction]  # a name, an instance in JSON, and its optimum


def in_folder(folder: Path) -> Iterator[Case]:
    for name, optimum in json.loads((folder / "optima.json").read_text()).items():
        yield name, (folder / f"{name}.json").read_text(), Fraction(optimum)


def in_file(tool: Schedlab, path: Path, file_format: str, optima: Path) -> Iterator[Case]:
    instances = tool.call("convert", str(path), "--format", file_format).splitlines()
    try:
        values = [Fraction(word) for word in optima.read_text().split()]
    except (OSError, ValueError) as error:
        raise SystemExit(f"{optima}: {error}") from None
    if len(values) != len(instances):
        raise SystemExit(f"{optima}: it has {len(values)} values, and {path} has {len(instances)} instances")
    for number, (instance, optimum) in enumerate(zip(instances, values), start=1):
        yield f"{path.name}#{number}", instance, optimum


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path, metavar="PATH")
    parser.add_argument("--format", help="that of the file, as for schedlab")
    parser.add_argument("--optima", type=Path, metavar="FILE", help="a number for each of the file's instances")
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS", help="for each run")
    parser.add_argument("--binary", type=Path, help="schedlab; by default it is built with cargo")
    options = parser.parse_args()
    is_file = not options.path.is_dir()
    if [bool(options.format), bool(options.optima)] != [is_file, is_file]:
        parser.error("give a folder alone, or a file with both --format and --optima")
    tool = Schedlab(options.binary)

    cases = list(in_file(tool, options.path, options.format, options.optima) if is_file else in_folder(options.path))
    proven = contradicted = 0
    for name, instance, optimum in cases:
        known = Answer(optimum, optimum, 0)
        runs = tool.solve(instance, options.time_limit, algorithm=None)
        exact, is_contradicted = runs[-1], any(run.contradicts(known) for run in runs)
        proven += exact.is_proven
        contradicted += is_contradicted
        outcome = "proven" if exact.is_proven else f"between {exact.lower_bound} and {exact.objective}"
        print(f"{name}: {optimum} {'CONTRADICTED' if is_contradicted else outcome} ({exact.seconds:.3f} s)", flush=True)
    print(f"{proven} of {len(cases)} optima proven, {contradicted} contradicted")
    return 1 if contradicted else 0


if __name__ == "__main__":
    sys.exit(main())
