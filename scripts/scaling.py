#!/usr/bin/env python3
"""Measures how sweeps, their tables and the reading of large files scale. It needs an otherwise idle machine."""

import argparse
import json
import os
import random
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from harness import Schedlab

Case = TypeVar("Case")

RULES = """algorithms = ["input-order", "spt", "lpt", "edd", "least-demand-first"]
replicates = {replicates}
reference.enabled = false
instances = [{{family = "thesis", jobs = 30}}]
"""
EXACT = """algorithms = ["exact"]
replicates = 300
work_limit = 1e8
instances = [{family = "thesis", jobs = 30, resources = 3, objective = "sum-wc"}]
"""


def measure(binary: Path, *arguments: str) -> tuple[float, float]:
    """The seconds, and the peak memory in MB, of one command."""
    started = time.perf_counter()
    process = subprocess.Popen([binary, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{' '.join(arguments)} failed")
    return time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e6


def best_in_turns(seconds: Callable[[Case], float], cases: list[Case]) -> list[float]:
    """Each case's best of seven. The cases take turns, so that a slow spell of the machine meets them all."""
    rounds = [[seconds(case) for case in cases] for _ in range(7)]
    return [min(times) for times in zip(*rounds, strict=True)]


def sweep(binary: Path, folder: Path, config: str, threads: int, resume: bool = False) -> tuple[float, float]:
    (folder / "sweep.toml").write_text(config)
    if not resume:
        shutil.rmtree(folder / "out", ignore_errors=True)
    return measure(binary, "run", str(folder / "sweep.toml"), f"--out={folder / 'out'}", f"--threads={threads}")


def sweeps(tool: Schedlab, folder: Path) -> None:
    times = []
    for runs, resume in [(100_000, False), (1_000_000, False), (1_000_000, True)]:
        seconds, memory = sweep(tool.binary, folder, RULES.format(replicates=runs // 5), 2, resume)
        print(f"{runs} runs of list rules{', all from the journal' * resume}: {seconds:.1f} s, {memory:.0f} MB")
        times.append(seconds)
    print(f"ten times the runs take {times[1] / times[0]:.1f} times as long")
    one, two = best_in_turns(lambda threads: sweep(tool.binary, folder, EXACT, threads)[0], [1, 2])
    print(f"exact: {one:.1f} s on one thread, {two:.1f} s on two, {one / two:.2f} times as fast")


def problems(tool: Schedlab, folder: Path) -> None:
    """A sweep over one file with many problems of 20 jobs each."""

    def seconds(count: int) -> float:
        config = f'algorithms = ["edd"]\ninstances = [{{files = "{count}.txt", format = "rpq"}}]\n'
        return sweep(tool.binary, folder, config, 2)[0]

    stream, counts = random.Random(0), [100, 1_000, 10_000]
    for count in counts:
        with (folder / f"{count}.txt").open("w") as file:
            for number in range(count):
                jobs = "".join(" ".join(str(stream.randint(1, 99)) for _ in "rpq") + "\n" for _ in range(20))
                file.write(f"data.{number}:\n20\n{jobs}\n")
    times = best_in_turns(seconds, counts)
    for count, before, after in zip(counts[1:], times, times[1:], strict=False):
        print(f"{count} problems in one file: {after:.2f} s, {after / before:.1f} times as long as a tenth of them")


def reading(tool: Schedlab, folder: Path) -> None:
    """`check` with an empty order reads the instance, and ends at once with a finding."""
    commands: dict[str, list[list[str]]] = {}
    for count in (100_000, 1_000_000):
        text = tool.call("generate", "thesis", f"jobs={count}")
        instance = json.loads(text)
        rows = [(job["p"], job["d"], job["a"][0]) for job in instance["jobs"]]
        supplies = "".join(f"{supply['time']},{supply['amounts'][0]}\n" for supply in instance["supplies"])
        (folder / f"supplies-{count}.csv").write_text("time,amount\n" + supplies)
        (folder / "order.json").write_text('{"order": []}')
        table = [f"--supplies={folder / f'supplies-{count}.csv'}", "--objective=lmax"]
        forms = {
            "JSON": (text, []),
            "CSV": ("p,d,a\n" + "".join(f"{p},{d},{a}\n" for p, d, a in rows), table),
            "CSV with decimal commas": ("p;d;a\n" + "".join(f"{p},5;{d};{a}\n" for p, d, a in rows), table),
            "r-p-q": (f"{count}\n" + "".join(f"{a} {p} {d}\n" for p, d, a in rows), ["--format=rpq"]),
        }
        for name, (content, flags) in forms.items():
            path = folder / f"{name} {count}"
            path.write_text(content)
            command = [str(tool.binary), "check", str(path), str(folder / "order.json"), *flags]
            commands.setdefault(name, []).append(command)
    for name, sizes in commands.items():
        small, large = best_in_turns(time_finding, sizes)
        print(f"reading 1,000,000 jobs as {name}: {large:.2f} s, {large / small:.1f} times as long as 100,000")


def time_finding(command: list[str]) -> float:
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 1:
        raise SystemExit(done.stderr)
    return time.perf_counter() - started


def folders(tool: Schedlab, folder: Path) -> None:
    """`history` over copies of one small folder, and `table` over a large one."""
    sweep(tool.binary, folder, RULES.format(replicates=200), 2)
    copies = [str(shutil.copytree(folder / "out", folder / str(number))) for number in range(100)]
    sweep(tool.binary, folder, RULES.format(replicates=200_000), 2)
    table = ["table", str(folder / "out"), "--rows=jobs,supplies"]
    times = best_in_turns(lambda command: measure(tool.binary, *command)[0], [["history", *copies], table])
    print(f"history over 100 folders of 1,000 runs: {times[0]:.1f} s\ntable of 1,000,000 runs: {times[1]:.1f} s")
    (folder / "out" / ".runs").unlink()
    print(f"that table from the journal: {measure(tool.binary, *table)[0]:.1f} s")


def main() -> None:
    parts = {"sweeps": sweeps, "problems": problems, "reading": reading, "folders": folders}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--binary", type=Path, help="default: a release build")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        parts[arguments.part](Schedlab(arguments.binary), Path(folder))


if __name__ == "__main__":
    main()
