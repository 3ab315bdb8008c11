"""Results keep their meaning, and times and ratios are right wherever the package is called."""

import csv
import functools
import os
import random
import signal
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import wilcoxon

import schedlab

CONFIG = {"algorithms": ["wspt"], "replicates": 5, "instances": [{"family": "random", "jobs": 6}]}


def spt(instance):
    return sorted(range(len(instance.jobs)), key=lambda j: instance.jobs[j].p)


def coin(instance, seed):
    return spt(instance)[:: random.Random(seed).choice([1, -1])]


def test_a_wrapper_does_not_inherit_a_version():
    def versioned(instance):
        return spt(instance)

    versioned.version = "1"

    @functools.wraps(versioned)
    def wrapper(instance):
        return versioned(instance)[::-1]

    first, second = (schedlab.sweep(CONFIG, algorithms={"mine": f}).runs["objective"] for f in (versioned, wrapper))
    assert first.to_list() != second.to_list()


def test_results_whose_folder_was_written_to_are_refused():
    first = schedlab.sweep(CONFIG, algorithms={"mine": spt})
    second = schedlab.sweep(CONFIG, algorithms={"mine": lambda instance: spt(instance)[::-1]})
    for use in [
        schedlab.table,
        schedlab.verify,
        lambda old: schedlab.compare(old, second),
        lambda old: old.schedule(0),
    ]:
        with pytest.raises(schedlab.Error, match="give each sweep its own `out`"):
            use(first)
    assert first.runs["objective"].to_list() != second.runs["objective"].to_list()
    with pytest.raises(schedlab.Error, match="itself"):
        schedlab.compare(second, second)


def test_frames_have_the_same_types_whatever_was_solved():
    solved, unsolved = (schedlab.sweep(CONFIG | {"algorithms": [name]}, out=name) for name in ["wspt", "edd"])
    assert unsolved.summary["solved"].to_list() == [0]
    assert (solved.summary.schema, solved.runs.schema) == (unsolved.summary.schema, unsolved.runs.schema)


def test_labels_stay_text_in_a_frame():
    results = [schedlab.sweep(CONFIG, out=label, label=label) for label in ["1.1", "1.10"]]
    assert schedlab.table(results, rows="label", value="count").frame["label"].to_list() == ["1.1", "1.10"]


def test_numpys_bool_is_a_bool():
    answers = [{"order": [0], "counters": {"improved": value}} for value in [np.True_, True]]
    runs = [schedlab.solve(schedlab.generate("random", jobs=1), lambda _, answer=answer: answer) for answer in answers]
    assert (runs[0].status, runs[0].message) == ("feasible", runs[1].message)
    assert schedlab.sweep(CONFIG | {"reference": {"enabled": np.False_}}).summary["proven"].to_list() == [0]


def test_equal_differences_of_ratios_share_a_rank():
    block = {"family": "tardiness", "objective": "sum-u", "jobs": 8, "tf": 0.8, "rdd": 0.4}
    for seed in [0, 7]:
        results = schedlab.sweep(
            {"seed": seed, "algorithms": ["edd", "spt", "lpt", "atc"], "replicates": 14, "instances": [block]}
        )
        ratios = {}
        for name, value, best in results.runs.select("algorithm", "objective", "best_known").rows():
            ratios.setdefault(name, []).append(Fraction(value) / Fraction(best))
        for pair in csv.DictReader((results.folder / "pairs.csv").read_text().splitlines()):
            differences = [
                float(a - b) for a, b in zip(ratios[pair["first"]], ratios[pair["second"]], strict=True) if a != b
            ]
            if len(differences) >= 6:
                assert float(pair["p_value"]) == pytest.approx(wilcoxon(differences).pvalue)


def test_a_hunt_and_a_claim_give_the_expected_ratio_of_a_coin():
    keys = {"objective": "sum-c", "resources": 0, "jobs": 2}
    worst = schedlab.hunt(coin, steps=1000, repeats=8000, **keys)
    low, high = worst.ratio_interval
    assert 1.47 < worst.ratio < 1.53 and low < worst.ratio < high
    claims = [{"name": str(bound), "algorithm": "coin", "bound": bound, **keys} for bound in [1.1, 1.5]]
    checked = schedlab.check_claims(
        {"tiny": 50, "random": 50, "hunt": 400, "claims": claims}, algorithms={"coin": coin}
    )
    assert [claim.outcome for claim in checked] == ["refuted", "no-violation"]


def test_ctrl_c_carries_the_result_of_a_hunt():
    calls = []

    def longest(instance):
        calls.append(instance)
        if len(calls) == 3000:
            os.kill(os.getpid(), signal.SIGINT)
        return spt(instance)[::-1]

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt) as caught:
        schedlab.hunt(longest, objective="sum-c", resources=0, jobs=2, time_limit="1h")
    signal.signal(signal.SIGINT, before)
    assert 1.5 < caught.value.result.ratio < 2


FORKED = f"""
import multiprocessing, time, schedlab

def timed():
    calls = []
    def slow(instance):
        calls.append(time.sleep(0.7))
        return [0]
    run = schedlab.solve(schedlab.generate("random", jobs=1), slow, reference=False)
    return run.seconds >= 0.7, len(calls)

def sweep(out):
    try:
        return schedlab.sweep({CONFIG}, out=out).summary.height
    except schedlab.Error as error:
        return "spawn" in str(error)

def in_fork(function, *arguments):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.apply_async(function, arguments).get(120)

schedlab.solve(schedlab.generate("random", jobs=3), "spt")
print(in_fork(timed), in_fork(sweep, "a"), sweep("b"), in_fork(sweep, "c"))
"""


def test_a_forked_worker_gets_real_times_and_never_hangs():
    printed = subprocess.run([sys.executable, "-c", FORKED], capture_output=True, text=True, check=True).stdout
    assert printed == "(True, 1) 1 1 True\n"
