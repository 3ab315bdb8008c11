#!/usr/bin/env python3
"""Opens `runs.parquet` with pyarrow and pandas, as a user would: filters, sorts and joins two sweeps."""

import argparse
import csv
import tempfile
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from harness import Schedlab

# The same keys, as whole numbers in one sweep and as ranges, fractions or words in the other.
BLOCKS = [
    '{family = "random", jobs = [4, 10], p = 3, scarcity = 1}, {family = "deterioration", jobs = 4, beta = 1}',
    '{family = "random", jobs = "4..6", p = "1..9", scarcity = 1.5}, {family = "deterioration", beta = "n+1"}',
]


def require(condition: bool, what: str) -> None:
    if not condition:
        raise SystemExit(f"runs.parquet: {what}")


def check_one(folder: Path) -> None:
    path = folder / "runs.parquet"
    with (folder / "runs.csv").open() as file:
        rows = list(csv.DictReader(file))
    wanted = sorted((row["instance"], row["objective"]) for row in rows if row["algorithm"] == "spt")
    table = pq.read_table(path, filters=[("algorithm", "=", "spt")]).sort_by("instance")
    got = [(row["instance"], row["objective"] or "") for row in table.to_pylist()]
    require(got == wanted and bool(got), "pyarrow's filtered rows are not those of runs.csv")
    ratios = sorted(float(row["ratio_low"]) for row in rows if row["ratio_low"])
    require(sorted(pd.read_parquet(path)["ratio_low"].dropna()) == ratios, "pandas has other ratios than runs.csv")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="default: a release build")
    tool = Schedlab(parser.parse_args().binary)
    with tempfile.TemporaryDirectory() as name:
        paths = []
        for number, blocks in enumerate(BLOCKS):
            config, out = Path(name) / f"{number}.toml", Path(name) / str(number)
            config.write_text(f'algorithms = ["spt", "lpt"]\nreplicates = 2\ninstances = [{blocks}]\n')
            tool.call("run", str(config), f"--out={out}")
            check_one(out)
            paths.append(out / "runs.parquet")
        # This promotion adds missing columns, and refuses one with two types.
        joined = pa.concat_tables([pq.read_table(path) for path in paths], promote_options="default")
        require(joined.schema.field("param_jobs").type == pa.int64(), "param_jobs is not a column of integers")
        require(len(pd.concat(pd.read_parquet(path) for path in paths).sort_values("param_p")) == 20, "rows are lost")
    print("pyarrow and pandas read, filter, sort and join runs.parquet")


if __name__ == "__main__":
    main()
