#!/usr/bin/env python3
"""Checks `schedlab table` against pandas, and `pairs.csv` against scipy, on seeded sweeps with many ties and zeros."""

import argparse
import io
import itertools
import json
import math
import tempfile
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from harness import Schedlab

# Small numbers give equal differences. The sizes of the blocks reach each way of computing a p-value.
CONFIG = """
seed = {seed}
repeats = 3
work_limit = 300
algorithms = ["spt", "lpt", "wspt", "input-order", "local-search", "edd"]
reference = {{work_limit = 1e7}}
instances = [
  {{family = "random", objective = "sum-wc", jobs = 2, p = "1..3", w = "1..2", replicates = 1}},
  {{family = "random", objective = "sum-wc", jobs = 3, p = "1..2", w = "1..2", a = "1..2", replicates = 16}},
  {{family = "random", objective = "sum-c", jobs = [3, 4], p = "1..3", w = 1, a = "1..2", replicates = 100}},
  {{family = "thesis", jobs = [8, 12], supplies = [2, 3], replicates = 8}},
  {{family = "random", objective = "sum-wc", jobs = 40, replicates = 55, reference = {{work_limit = 1e5}}}},
]
"""
STATISTICS: dict[str, Callable[[Any], Any]] = {
    "mean": pd.Series.mean,
    "geomean": lambda values: np.exp(np.log(values).mean()),
    "median": pd.Series.median,
    "min": pd.Series.min,
    "max": pd.Series.max,
    "sd": pd.Series.std,
}
FIGURES = ["ratio", "gap", "seconds", "objective"]
seen: Counter[str] = Counter()


def agree(ours: float, theirs: float, what: object, rounding: float = 1e-12) -> None:
    both_empty = math.isnan(ours) and math.isnan(theirs)
    if not both_empty and not math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=rounding):
        raise SystemExit(f"{what}: schedlab has {ours}, and it should be {theirs}")


def read_runs(folder: Path) -> pd.DataFrame:
    runs = pd.read_csv(folder / "runs.csv", converters={"ratio_low": lambda text: float(text or "nan")})
    runs["ratio_high"] = runs["ratio_high"].mask(runs["ratio_low"].notna() & runs["ratio_high"].isna(), np.inf)
    lines = [json.loads(line) for file in folder.glob("journal/*") for line in file.read_text().splitlines()]
    runs["content"] = runs["instance"].map({line["instance"]: line["key"]["content"] for line in lines})
    runs["folder"] = folder.name
    for end in ["low", "high"]:
        runs[f"gap_{end}"] = (runs[f"ratio_{end}"] - 1) * 100
        runs[f"objective_{end}"] = runs["objective"]
        runs[f"seconds_{end}"] = runs["seconds"].mask(runs["status"] == "not-applicable")
    return runs


def expected(value: str, runs: pd.DataFrame) -> tuple[float, float]:
    """The statistic at the lower ends of the runs' figures, and at the upper ones."""
    is_proven, is_best = runs["best_known"] == runs["best_bound"], runs["objective"] == runs["best_known"]
    counts = {
        "count": (len(runs), len(runs)),
        "solved": (runs["objective"].count(), runs["objective"].count()),
        "proven": (is_proven.sum(), is_proven.sum()),
        "optimal": ((is_proven & is_best).sum(), is_best.sum()),
    }
    if value in counts:
        return counts[value]
    name, figure = value.rstrip(")").split("(")
    repeats = runs.groupby(["folder", "instance"])
    low, high = (STATISTICS[name](repeats[f"{figure}_{end}"].mean().dropna()) for end in ["low", "high"])
    return low, high


def check_table(tool: Schedlab, folders: list[Path], keys: list[str], least_jobs: int) -> None:
    values = [f"{name}({figure})" for name in STATISTICS for figure in FIGURES]
    values = [value for value in values if value != "geomean(objective)"] + ["count", "solved", "optimal", "proven"]
    flags = [f"--rows={','.join(keys)}", f"--where=jobs >= {least_jobs}", "--format=csv"]
    text = tool.call("table", *map(str, folders), *flags, *(f"--value={value}" for value in values))
    table = pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False).set_index(keys)
    runs = pd.concat(read_runs(folder) for folder in folders).query(f"jobs >= {least_jobs}")
    rows = runs.groupby([key if key in runs else f"param_{key}" for key in keys])
    agree(len(table), len(rows), "the number of rows")
    for row, of_row in rows:
        cells = table.loc[tuple(map(str, row)), :]
        for (algorithm, of_cell), value in itertools.product(of_row.groupby("algorithm"), values):
            ends = [float(end or "nan") for end in str(cells[f"{value} {algorithm}"]).split("..")]
            (low, high), what = expected(value, of_cell), (row, algorithm, value)
            seen["an interval" if len(ends) > 1 else "a figure"] += 1
            if value.startswith("sd") and len(ends) > 1:
                agree(min(ends[0], low, high), ends[0], what)
                agree(max(ends[1], low, high), ends[1], what)
            else:
                agree(ends[0], low, what)
                agree(ends[-1], high, what)


def differences(block: pd.DataFrame, first: str, second: str) -> Any:
    """One for each different instance. They are exact until the end, so that rounding cannot break a tie."""
    ratios: dict[str, dict[str, list[Fraction]]] = {first: {}, second: {}}
    for run in block[block["algorithm"].isin(ratios)].dropna(subset="ratio_low").to_dict("records"):
        # No optimum here is larger, so this is the fraction that the float stands for.
        ratio = Fraction(run["ratio_low"]).limit_denominator(10**7)
        ratios[run["algorithm"]].setdefault(run["content"], []).append(ratio)
    shared = [content for content in ratios[first] if content in ratios[second]]
    return np.array([float(mean(ratios[first][content]) - mean(ratios[second][content])) for content in shared])


def check_pairs(folder: Path) -> None:
    runs, pairs = read_runs(folder), pd.read_csv(folder / "pairs.csv")
    classes = pd.read_csv(folder / "summary.csv")["class"].unique()
    blocks = [classes[:1], classes[1:2], classes[2:4], classes[4:8], classes[8:]]
    for members, (title, lines) in zip(blocks, pairs.groupby("block", sort=False), strict=True):
        block, p_values = runs[runs["class"].isin(members)], []
        agree(len(lines), math.comb(block["algorithm"].nunique(), 2), "the number of pairs")
        for line in lines.to_dict("records"):
            all_of_them = differences(block, line["first"], line["second"])
            nonzero = all_of_them[all_of_them != 0]
            interval: Any = (all_of_them[0],) * 2 if len(all_of_them) > 1 else (math.nan,) * 2
            if len(set(all_of_them)) > 1:
                interval = tuple(stats.ttest_1samp(all_of_them, 0).confidence_interval())
            p_values.append(float(stats.wilcoxon(nonzero).pvalue) if len(nonzero) >= 6 else math.nan)
            figures = {
                "instances": len(all_of_them),
                "wins": (nonzero < 0).sum(),
                "ties": len(all_of_them) - len(nonzero),
                "losses": (nonzero > 0).sum(),
                "mean_difference": all_of_them.mean() if len(all_of_them) else math.nan,
                "ci_low": interval[0],
                "ci_high": interval[1],
                "p_value": p_values[-1],
            }
            for column, figure in figures.items():
                agree(
                    line[column], figure, (title, line["first"], line["second"], column), 1e-12 * (column != "p_value")
                )
            size = sum(len(nonzero) > limit for limit in [5, 13, 50])
            ties = "with" if len(set(abs(nonzero))) < len(nonzero) else "without"
            seen[f"{['0-5', '6-13', '14-50', 'over 50'][size]} differences {ties} ties"] += 1
        tested = sorted(p for p in p_values if not math.isnan(p))
        for p, ours in zip(p_values, lines["p_holm"], strict=True):
            steps = [min(1, (len(tested) - rank) * other) for rank, other in enumerate(tested) if other <= p]
            agree(ours, max(steps, default=math.nan), (title, "p_holm"), 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="default: a release build")
    tool = Schedlab(parser.parse_args().binary)
    with tempfile.TemporaryDirectory() as name, np.errstate(divide="ignore"):
        folders = [Path(name) / str(seed) for seed in [1, 2]]
        for folder in folders:
            tool.call("run", "-", f"--out={folder}", stdin=CONFIG.format(seed=folder.name))
            check_pairs(folder)
        check_table(tool, folders[:1], ["measure", "jobs"], 0)
        check_table(tool, folders, ["family", "measure", "supplies"], 4)
    sizes = itertools.product(["6-13", "14-50", "over 50"], ["with", "without"])
    for case in ["an interval", *(f"{size} differences {ties} ties" for size, ties in sizes)]:
        if not seen[case]:
            raise SystemExit(f"the sweeps have no case of {case}")
    print("table agrees with pandas, and pairs.csv with scipy:", dict(seen))


if __name__ == "__main__":
    main()
