import dataclasses
import doctest
import json
import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy
import pytest

import schedlab
from schedlab import Instance, Job, Placement, Supply


def command(*arguments):
    return subprocess.run([sys.executable, "-m", "schedlab", *arguments], capture_output=True, text=True)


def test_the_examples_in_the_docstrings_hold():
    modules = [module for name, module in sys.modules.items() if name.split(".")[0] == "schedlab"]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.failed for result in results) == 0 and sum(result.attempted for result in results) >= 5


def test_an_instance_is_that_of_the_command():
    printed = command("generate", "random", "jobs=7", "p=1..9", "dedicated=1/2", "--seed=3", "--replicate=2").stdout
    instance = schedlab.generate("random", jobs=7, p=range(1, 10), dedicated=0.5, seed=3, replicate=2)
    assert instance.to_json() == printed.strip()
    assert [job.p for job in instance.jobs] == [job["p"] for job in json.loads(printed)["jobs"]]
    assert instance == Instance.from_json(printed) == pickle.loads(pickle.dumps(instance))
    assert command("generate", "nothing").returncode == 2


def test_numbers_are_ints_or_fractions():
    jobs = [Job(p=0.1, w=2.0, r="1/3", d=numpy.float64(-0.5), a=numpy.array([1, 2])), Job(numpy.int32(4), d=0)]
    instance = Instance("lmax", jobs, [Supply(Fraction(6, 2), [1, 2])])
    first, second = instance.jobs
    assert (first.p, first.r, first.d) == (Fraction(1, 10), Fraction(1, 3), Fraction(-1, 2))
    assert {type(number) for number in (first.w, *first.a, second.p, instance.supplies[0].time)} == {int}
    assert second.a == (0, 0)


def test_numbers_may_be_longer_than_python_prints():
    length, rate = 10**5000 + 1, Fraction(1, 10**4400)
    instance = Instance("cmax", [Job(length), Job(length, beta=rate)], beta=2)
    assert (instance.jobs[0].p, instance.rate(0), instance.rate(1)) == (length, 2, rate)
    assert schedlab.check(instance, [0, 1]) == length * (2 + rate)


def test_a_changed_copy_is_checked_too():
    instance = Instance("cmax", [Job(1)])
    assert dataclasses.replace(instance, machines=2).machines == 2
    with pytest.raises(schedlab.Error, match=r"jobs\[0\]\.d"):
        dataclasses.replace(instance, objective="lmax")


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda: Instance("cmax", [Job(-1)]), schedlab.Error, r"jobs\[0\]\.p"),
        (lambda: Instance("fast", [Job(1)]), schedlab.Error, "unknown objective `fast`"),
        (lambda: Instance("cmax", [3]), TypeError, "expected a Job"),
        (lambda: Job(float("nan")), schedlab.Error, "not a finite number"),
        (lambda: Job(1, a={0: 5}), TypeError, "expected a number"),
        (lambda: schedlab.generate("thesis", seed=-1), schedlab.Error, "seed: -1 is not a whole number"),
        (lambda: schedlab.hunt("spt", threads=0), schedlab.Error, "threads: 0 is not a whole number from 1"),
        (lambda: schedlab.hunt("spt", where=len), TypeError, "where: expected a text"),
        (lambda: Job(None), TypeError, "expected a number"),
        (lambda: Instance.from_json('{"jobs": [}'), schedlab.Error, "line 1"),
        (lambda: schedlab.generate("thesis", job=3), schedlab.Error, "did you mean `jobs`"),
        (lambda: schedlab.generate("thesis", jobs=[3, 4]), TypeError, "jobs: expected a number"),
        (lambda: schedlab.read("none.json"), FileNotFoundError, "none.json"),
        (lambda: schedlab.read("none.json", machine=2), TypeError, "unknown key `machine`"),
        (lambda: schedlab.solve("instance.json"), TypeError, "expected an Instance"),
    ],
)
def test_bad_input_is_named(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()


def test_it_reads_tables_and_files_with_several_problems():
    Path("jobs.csv").write_text("P;A;colour\n1,5;2;red\n", encoding="utf-16")
    Path("supplies.csv").write_text("time,a\n4,2\n")
    with pytest.warns(UserWarning, match="colour"):
        instance = schedlab.read(Path("jobs.csv"), supplies="supplies.csv", objective="cmax")
    assert instance == Instance("cmax", [Job(1.5, a=2)], [Supply(4, 2)])

    Path("two.txt").write_text("2\n" + "2 1 0\n5 6\n3 4\n5\n" * 2)
    assert len(schedlab.read_all("two.txt", format="mknap")) == 2
    with pytest.raises(schedlab.Error, match="it holds 2 instances"):
        schedlab.read("two.txt", format="mknap")


def test_the_checker_gives_a_value_or_the_violation():
    instance = Instance("sum-c", [Job(3, a=1), Job(1)], [Supply(2, 1)])
    assert schedlab.check(instance, [1, 0]) == 1 + 5
    with pytest.raises(schedlab.Error, match="job 0"):
        schedlab.check(instance, [Placement(1, 0), Placement(0, 1)])


@pytest.mark.parametrize(("objective", "optimum"), [("sum-t", 1), ("sum-wt", 3), ("sum-u", 1), ("sum-wu", 2)])
def test_tardiness_and_late_jobs_are_solved(objective, optimum):
    # Whichever job runs second ends at 4: the first is then late by 2, and the other by 1.
    instance = Instance(objective, [Job(p=2, w=2, d=2), Job(p=2, w=3, d=3)])
    assert schedlab.solve(instance, "edd").optimum == optimum
